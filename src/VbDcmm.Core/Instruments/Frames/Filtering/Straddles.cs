using MathNet.Numerics;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>
/// The density of a frame that starts on one level and ends on another: uniform between their means, blurred by the noise.
/// It is the gap between the two levels' distribution functions, over the area of that gap.
/// </summary>
/// <param name="Means">Where each level lies, for such frames.</param>
/// <param name="Widths">The noise there.</param>
internal sealed record Straddles(double[] Means, double[] Widths)
{
    // In widths. Keeps two levels that coincide from dividing nothing by nothing.
    private const double LeastArea = 1e-3;

    /// <summary>The mean of a folded normal. The distance between the means alone would let two levels that differ only in width claim any density.</summary>
    public double Area(int i, int j)
    {
        double gap = Math.Abs(Means[i] - Means[j]), spread = Math.Abs(Widths[i] - Widths[j]) * Constants.Sqrt2;
        double area = gap >= 6 * spread
            ? gap
            : (gap * SpecialFunctions.Erf(gap / spread)) + (spread / Constants.SqrtPi * Math.Exp(-gap * gap / (spread * spread)));
        return Math.Max(area, LeastArea * Math.Min(Widths[i], Widths[j]));
    }
}

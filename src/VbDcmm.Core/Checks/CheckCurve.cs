using MathNet.Numerics.Statistics;

namespace VbDcmm.Checks;

/// <summary>A curve of the data, and the mean and range of the same curve in the copies.</summary>
internal sealed record CheckCurve(string XTitle, string YTitle, double[] X, double[] Measured, double[] Expected, double[] Lower, double[] Upper)
{
    public const string Signal = "Signal", Correlation = "Correlation";

    // The range holds this share of the copies.
    private const double Coverage = 0.95;

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Keeps the places where the data and some copies have a value.</summary>
    /// <param name="xTitle">The title of the horizontal axis.</param>
    /// <param name="yTitle">That of the vertical one.</param>
    /// <param name="points">Each place, and the value there of the data, followed by those of the copies.</param>
    public static CheckCurve Of(string xTitle, string yTitle, IEnumerable<(double X, double[] Values)> points)
    {
        (double X, double Measured, double[] Copies)[] kept =
        [
            .. from point in points
               let copies = Array.FindAll(point.Values[1..], double.IsFinite)
               where double.IsFinite(point.Values[0]) && copies.Length > 0
               select (point.X, point.Values[0], copies),
        ];
        return new(
            xTitle,
            yTitle,
            Array.ConvertAll(kept, point => point.X),
            Array.ConvertAll(kept, point => point.Measured),
            Array.ConvertAll(kept, point => point.Copies.Average()),
            Array.ConvertAll(kept, point => point.Copies.Quantile((1 - Coverage) / 2)),
            Array.ConvertAll(kept, point => point.Copies.Quantile((1 + Coverage) / 2)));
    }
}

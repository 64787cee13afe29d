using System.Runtime.CompilerServices;

namespace VbDcmm.Instruments.Frames;

/// <summary>The mean and variance of one class of whitened sample in one recording, and the chain rule back to the parameters.</summary>
internal readonly ref struct NormalClass
{
    private readonly NormalNoise noise;
    private readonly FrameClass kind;
    private readonly ReadOnlySpan<double> values, variances;
    private readonly double gain, response, position, before, gap;

    /// <param name="noise">Gives the parameters' places.</param>
    /// <param name="kind">The class.</param>
    /// <param name="values">The recording's parameters.</param>
    /// <param name="variances">Each level's core variance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NormalClass(NormalNoise noise, FrameClass kind, ReadOnlySpan<double> values, ReadOnlySpan<double> variances)
    {
        (this.noise, this.kind) = (noise, kind);
        this.values = values;
        this.variances = variances;
        gain = noise.Gain(values);
        response = noise.Response is int place ? values[place] : gain;
        position = kind.Between(values[kind.Low], values[kind.High]);
        before = kind.Before is int level ? values[level] : position;
        gap = values[kind.High] - values[kind.Low];
        Mean = (gain * before) + (response * (position - before));
        Variance = kind.Between(variances[kind.Low], variances[kind.High]) + (BinShare * gain * gain * gap * gap);
    }

    public double Mean { get; }

    public double Variance { get; }

    // A mean that is uniform over its bin has a twelfth of the bin's squared width as variance.
    private double BinShare => kind.BinWidth * kind.BinWidth / 12;

    /// <param name="meanSlope">The slope of ln L in the mean.</param>
    /// <param name="logWidthSlope">Its slope in ln of the standard deviation.</param>
    /// <param name="frames">The samples expected in this class.</param>
    /// <param name="precision">Their information about the mean.</param>
    /// <param name="gradient">Is added to.</param>
    /// <param name="information">Is added to.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSlopes(double meanSlope, double logWidthSlope, double frames, double precision, double[] gradient, double[] information)
    {
        double varianceSlope = logWidthSlope / (2 * Variance);
        double gapSlope = varianceSlope * 2 * BinShare * gain * gain * gap;
        double positionWeight = kind.Before is null ? gain : response;
        double widthInformation = frames + Math.Max(0, frames + logWidthSlope);
        double floor = noise.Set.LeastWidth * noise.Set.LeastWidth;
        for (int side = 0; side < 2; side++)
        {
            int level = side == 0 ? kind.Low : kind.High;
            double share = side == 0 ? 1 - kind.Fraction : kind.Fraction;
            double weight = kind.Before == level ? share * gain : share * positionWeight;
            gradient[level] += (meanSlope * weight) + (side == 0 ? -gapSlope : gapSlope);
            information[level] += precision * weight * weight;

            double widthWeight = share * (variances[level] - floor) / Variance;
            gradient[noise.FirstWidth + level] += logWidthSlope * widthWeight;
            information[noise.FirstWidth + level] += widthInformation * widthWeight * widthWeight;
        }

        if (kind.Before is int earlier && earlier != kind.Low && noise.Response is int place)
        {
            gradient[earlier] += meanSlope * (gain - response);
            information[earlier] += precision * (gain - response) * (gain - response);
            gradient[place] += meanSlope * (position - before);
            information[place] += precision * (position - before) * (position - before);
        }

        double gainSlope = (meanSlope * before) + (varianceSlope * 2 * BinShare * gain * gap * gap);
        for (int lag = 0; lag < noise.LagCount; lag++)
        {
            gradient[noise.FirstLag + lag] -= gainSlope;
            information[noise.FirstLag + lag] += frames * noise.VarianceOverInnovation(values);
        }
    }
}

using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>Ways in which measured signals depart from every model of noise that is fitted here.</summary>
internal static class Flaws
{
    /// <summary>Adds gamma noise with this skewness, and with each level's width.</summary>
    public static void AddSkewedNoise(Span<double> signal, ReadOnlySpan<byte> levels, ReadOnlySpan<double> widths, double skewness, SeededRandom random)
    {
        double shape = 4 / (skewness * skewness);
        for (int t = 0; t < signal.Length; t++)
        {
            double deviate = Math.Sign(skewness) * (Gamma.Sample(random, shape, 1) - shape) / Math.Sqrt(shape);
            signal[t] += deviate * widths[widths.Length > 1 ? levels[t] - 1 : 0];
        }
    }

    /// <summary>Moves the signal in episodes, as when a dye changes its colour for a while.</summary>
    /// <param name="signal">Is changed.</param>
    /// <param name="usual">The share of each frame that lies in no episode; null if there are none.</param>
    /// <param name="shift">In the signal's units.</param>
    public static void Shift(Span<double> signal, double[]? usual, double shift)
    {
        for (int t = 0; t < usual?.Length; t++)
        {
            signal[t] += shift * (1 - usual[t]);
        }
    }

    public static void Clip(Span<double> signal, double[] range)
    {
        for (int t = 0; range.Length == 2 && t < signal.Length; t++)
        {
            signal[t] = Math.Clamp(signal[t], range[0], range[1]);
        }
    }
}

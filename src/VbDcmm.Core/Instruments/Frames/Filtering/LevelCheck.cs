using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>
/// Tells levels from the shape of the noise. Skewed or heavy-tailed noise is also fitted better by two normals than by one,
/// so evidence is not enough: two real levels either have dwells, or a dip in the histogram between them.
/// </summary>
internal static class LevelCheck
{
    /// <summary>Fewer frames than this are outliers, not a level.</summary>
    public const int FewestFrames = 4;

    private const double LeastSeparation = 0.5, LeastMemory = 0.25, BimodalSeparation = 2;

    // The halves of flat-topped noise lie about 3.5 widths apart, so up to here chance alone can show a dip or some memory.
    private const double FlatSeparation = 4.5;

    // In standard errors. Among many outliers some cluster by chance, so there a dip must be far clearer.
    private const double Dip = 1.5, ClearDip = 4;
    private const int MostBins = 64;

    public static bool IsSound(LevelFit fit, ReadOnlySpan<double> signal, SignalScale scale)
    {
        for (int i = 0; i < fit.Size; i++)
        {
            if (fit.Expected is null && fit.Tally.Frames[i] < Math.Min(FewestFrames - 0.5, scale.Present / 4.0))
            {
                return false;
            }

            for (int j = 0; j < i; j++)
            {
                double separation = fit.Posterior.Separation(i, j);
                bool distinct = separation < BimodalSeparation
                    ? separation >= LeastSeparation && fit.Tally.Memory(i, j, errors: 2) >= LeastMemory
                    : fit.Tally.Memory(i, j, errors: separation < FlatSeparation ? 1 : 0) >= LeastMemory || HasDip(fit, i, j, signal, scale);
                if (!distinct)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Whether some bin between two levels holds clearly fewer frames than the one on the rarer level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasDip(LevelFit fit, int i, int j, ReadOnlySpan<double> signal, SignalScale scale)
    {
        (int rare, int common) = fit.Tally.Frames[i] < fit.Tally.Frames[j] ? (i, j) : (j, i);
        LevelPosterior posterior = fit.Posterior;
        double gap = posterior.Means[common] - posterior.Means[rare];
        int bins = (int)Math.Clamp(Math.Ceiling(Math.Abs(gap) / (3 * posterior.Widths[rare])), 2, MostBins);
        var counts = new int[bins];
        foreach (double value in signal)
        {
            double bin = ((scale.ToUnits(value) - posterior.Means[rare]) / gap * bins) + 0.5;
            if (bin >= 0 && bin < bins)
            {
                counts[(int)bin]++;
            }
        }

        int dip = counts.Min();
        bool mayBeFlat = posterior.Separation(i, j) < FlatSeparation && 8 * fit.Tally.Frames[rare] > fit.Tally.Frames[common];
        return counts[0] - dip > (mayBeFlat || fit.Tally.Frames[rare] <= fit.Tally.Outliers ? ClearDip : Dip) * Math.Sqrt(counts[0] + dip);
    }
}

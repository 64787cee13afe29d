using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Model;

/// <summary>One Dirichlet row. Every trace has several in every pass, so log-gamma and digamma are worked out together.</summary>
internal static class Dirichlet
{
    /// <summary>ln gamma(x) and digamma(x), to about 1e-10: Stirling's series after the recurrence (Abramowitz and Stegun 6.1.40, 6.3.18).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Log, double Slope) Gamma(double x)
    {
        double product = 1, slope = 0;
        for (; x < 9; x++)
        {
            slope = (slope * x) + product;
            product *= x;
        }

        double log = Math.Log(x), r = 1 / x, f = r * r;
        double value = ((x - 0.5) * log) - x + 0.9189385332046727 + (r * ((1.0 / 12) - (f * ((1.0 / 360) - (f / 1260)))));
        double digamma = log - (r / 2) - (f * ((1.0 / 12) - (f * ((1.0 / 120) - (f / 252)))));
        return slope == 0 ? (value, digamma) : (value - Math.Log(product), digamma - (slope / product));
    }

    public static double LogBeta(ReadOnlySpan<double> weights)
    {
        double result = -Gamma(RowMath.Sum(weights)).Log;
        foreach (double weight in weights)
        {
            result += Gamma(weight).Log;
        }

        return result;
    }

    /// <summary>Writes the variational weights of prior + counts, and returns its divergence from the prior, less the prior's <see cref="LogBeta"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weigh(ReadOnlySpan<double> prior, ReadOnlySpan<double> counts, Span<double> weights)
    {
        (double divergence, double total) = Gamma(RowMath.Sum(prior) + RowMath.Sum(counts));
        for (int j = 0; j < prior.Length; j++)
        {
            (double log, double slope) = Gamma(prior[j] + counts[j]);
            divergence += (counts[j] * (slope - total)) - log;
            weights[j] = Math.Exp(slope - total);
        }

        return divergence;
    }
}

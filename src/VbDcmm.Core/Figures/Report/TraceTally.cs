using MathNet.Numerics.Distributions;
using VbDcmm.Figures.Pooling;

namespace VbDcmm.Figures.Report;

/// <summary>How many of a condition's traces show disorder when each is fitted alone.</summary>
/// <param name="All">The traces.</param>
/// <param name="Clear">Those with several states and clear evidence for them.</param>
/// <param name="Weak">The others with several states.</param>
/// <param name="LevelCount">The number of levels that most traces have.</param>
internal sealed record TraceTally(int All, int Clear, int Weak, int LevelCount)
{
    /// <summary>In nats: odds of 20 to 1. A smaller gain is common where there is one state.</summary>
    public const int ClearGain = 3;

    // Up to this share of traces with one state is given a second.
    private const double ChanceShare = 0.05;
    private const double Significance = 0.05;

    /// <summary>Whether traces with one state would seldom give so many.</summary>
    public bool IsBeyondChance => Clear > 0 && (Clear == All || 1 - Binomial.CDF(ChanceShare, All, Clear - 1) < Significance);

    public static bool IsClear(TraceSummary trace) => trace is { StateCount: > 1, EvidenceGain: > ClearGain };

    public static TraceTally Of(IReadOnlyList<TraceSummary> traces) => new(
        traces.Count,
        traces.Count(IsClear),
        traces.Count(trace => trace.StateCount > 1 && !IsClear(trace)),
        traces.GroupBy(trace => trace.LevelCount).MaxBy(group => (group.Count(), group.Key))!.Key);
}

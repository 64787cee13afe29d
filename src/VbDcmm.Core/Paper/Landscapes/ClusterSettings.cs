using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>The settings of a clustering of arrows.</summary>
internal sealed record ClusterSettings
{
    public const int CountLimit = 24;

    /// <summary>The counts to try. Clusters come in pairs, so odd ones are skipped.</summary>
    public IReadOnlyList<int> ClusterCount { get; init; } = [2, 4, 6, 8, 10, 12, 14, 16];

    public ClusterMethod Method { get; init; }

    public int Restarts { get; init; } = 100;

    /// <summary>The resamples of the traces that measure the count's stability; null for the method's default.</summary>
    public int? Resamples { get; init; }

    public int ResampleCount => Resamples ?? (Method == ClusterMethod.AffinityPropagation ? 0 : 20);

    /// <summary>The share of the arrows, the most isolated, that is set aside.</summary>
    public double OutlierFraction { get; init; } = 0.05;

    /// <summary>Isolation is the distance to this nearest neighbour.</summary>
    public int NeighborRank { get; init; } = 5;

    public int MinClusterSize { get; init; } = 5;

    /// <summary>The least share of the arrows in a cluster. In a large batch, strays alone reach any fixed size.</summary>
    public double MinClusterFraction { get; init; } = 0.01;

    /// <summary>The least distance between centres, as a root mean square of ln k.</summary>
    public double MinSeparation { get; init; } = 0.45;

    /// <summary>Clusters closer than this many of their own widths overlap. Halving a normal cloud gives 2.65, and a flat one 3.46.</summary>
    public double MinResolution { get; init; } = 3.5;

    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    /// <summary>Results do not depend on it.</summary>
    public int Threads { get; init; } = Cores.Allotted;

    public int[] EvenCounts => [.. ClusterCount.Where(count => count % 2 == 0).Distinct().Order()];

    public void Check()
    {
        Setting.Require(ClusterCount.All(count => count is >= 1 and <= CountLimit) && EvenCounts.Length > 0,
            nameof(ClusterCount), $"an even count from 2 to {CountLimit}, or a range of them: clusters come in pairs");
        Setting.Require(Enum.IsDefined(Method), nameof(Method), "KMeans, KMedians or AffinityPropagation");
        Setting.Require(ResampleCount is >= 0 and <= 100_000, nameof(Resamples), "0 to 100,000");
        Setting.Require(Restarts >= 1, nameof(Restarts), "1 or more");
        Setting.Require(OutlierFraction is >= 0 and <= 0.5, nameof(OutlierFraction), "0 to 0.5");
        Setting.Require(NeighborRank is >= 1 and <= 100, nameof(NeighborRank), "1 to 100");
        Setting.Require(MinClusterSize >= 1, nameof(MinClusterSize), "1 or more");
        Setting.Require(MinClusterFraction is >= 0 and <= 0.5, nameof(MinClusterFraction), "0 to 0.5");
        Setting.Require(MinSeparation >= 0 && double.IsFinite(MinSeparation), nameof(MinSeparation), "0 or more");
        Setting.Require(MinResolution >= 0 && double.IsFinite(MinResolution), nameof(MinResolution), "0 or more");
    }
}

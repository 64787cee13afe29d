using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

/// <summary>Plain variational passes in double precision, under which the bound never falls.</summary>
internal static unsafe class ExactAscent
{
    /// <summary>Takes the best candidates, one for each lane, on until a pass gains less than the tolerance, and returns the best.</summary>
    public static Optimum Run<TV>(LaneModels<TV> models, ReadOnlySpan<Optimum> candidates, EvidenceSettings settings, CancellationToken cancellation)
        where TV : unmanaged, ILanes<TV>
    {
        candidates = candidates.Length > TV.Count ? Ranked(models, candidates, cancellation).AsSpan(0, TV.Count) : candidates;
        Load(models, candidates);
        Optimum? best = null;
        TV before = TV.Of(double.NegativeInfinity);
        for (int pass = 1, ended = 0; ; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            models.UpdateWeights();
            TV bound = models.Forward() - models.Divergence(models.Counts);
            for (int lane = 0; lane < candidates.Length; lane++)
            {
                double value = Lanes.Get(bound, lane);
                bool converged = value - Lanes.Get(before, lane) < settings.Tolerance;
                int passes = candidates[lane].Passes + pass;
                if ((ended & (1 << lane)) == 0 && (converged || passes >= settings.MaxIterations))
                {
                    ended |= 1 << lane;
                    if (best is null || value > best.Bound)
                    {
                        best = new(models.Take(models.Counts, lane), value, passes, converged ? StopReason.Converged : StopReason.IterationCap);
                    }
                }
            }

            if (ended == (1 << candidates.Length) - 1)
            {
                return best!;
            }

            before = bound;
            models.Backward();
            Buffer.MemoryCopy(models.Expected, models.Counts, models.Size * sizeof(TV), models.Size * sizeof(TV));
        }
    }

    /// <summary>The candidates by falling exact bound.</summary>
    private static Optimum[] Ranked<TV>(LaneModels<TV> models, ReadOnlySpan<Optimum> candidates, CancellationToken cancellation)
        where TV : unmanaged, ILanes<TV>
    {
        var exact = new List<Optimum>();
        for (int first = 0; first < candidates.Length; first += TV.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            Load(models, candidates[first..]);
            models.UpdateWeights();
            TV bound = models.Forward() - models.Divergence(models.Counts);
            for (int lane = 0; lane < TV.Count && first + lane < candidates.Length; lane++)
            {
                exact.Add(candidates[first + lane] with { Bound = Lanes.Get(bound, lane) });
            }
        }

        return [.. exact.OrderByDescending(candidate => candidate.Bound)];
    }

    private static void Load<TV>(LaneModels<TV> models, ReadOnlySpan<Optimum> candidates) where TV : unmanaged, ILanes<TV>
    {
        for (int lane = 0; lane < TV.Count; lane++)
        {
            LaneModels<TV>.Put(models.Counts, lane, candidates[Math.Min(lane, candidates.Length - 1)].Counts);
        }
    }
}

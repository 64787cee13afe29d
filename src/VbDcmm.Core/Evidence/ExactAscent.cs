using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Evidence;

/// <summary>Plain variational passes in double precision, under which the bound never falls.</summary>
internal static unsafe class ExactAscent
{
    /// <summary>Takes up to one candidate for each lane until a pass gains less than the tolerance, and returns the best.</summary>
    public static Optimum Run<TV>(LaneModels<TV> models, ReadOnlySpan<Optimum> candidates, EvidenceSettings settings, CancellationToken cancellation)
        where TV : unmanaged, ILanes<TV>
    {
        for (int lane = 0; lane < TV.Count; lane++)
        {
            LaneModels<TV>.Put(models.Counts, lane, candidates[Math.Min(lane, candidates.Length - 1)].Counts);
        }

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
}

using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Evidence;

/// <summary>Keeps the best two of the starts that have ended. Their bounds are worked out a vector at a time.</summary>
internal sealed unsafe class Shortlist<TV>(LaneModels<TV> models, Scratch scratch) where TV : unmanaged, ILanes<TV>
{
    // The counts that made the last pass, whose bound is known, and those that it gave, from which the climb goes on.
    private readonly TV* counts = scratch.Take<TV>(models.Size), ahead = scratch.Take<TV>(models.Size);
    private readonly (double LnZ, int Passes)[] waiting = new (double, int)[TV.Count];
    private readonly List<double> bounds = new(32);
    private int waitingCount;
    private Optimum? first, second;

    public Optimum[] Best => second is null || second.Bound < first!.Bound - 1 ? [first!] : [first!, second];

    /// <summary>The starts that ended at the best optimum.</summary>
    public int Agreeing => bounds.Count(bound => bound > first!.Bound - 0.1);

    /// <summary>Takes the start that has just ended in a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int lane, double lnZ, int passes)
    {
        TV* from = models.Counts, to = counts, fromAhead = models.Expected, toAhead = ahead;
        int slot = waitingCount;
        for (int e = 0; e < models.Size; e++)
        {
            if (slot == 0)
            {
                to[e] = default;
            }

            Lanes.Set(ref to[e], slot, Lanes.Get(from[e], lane));
            Lanes.Set(ref toAhead[e], slot, Lanes.Get(fromAhead[e], lane));
        }

        waiting[slot] = (lnZ, passes);
        if (++waitingCount == TV.Count)
        {
            Rank();
        }
    }

    /// <summary>Brings the starts that are still waiting into <see cref="Best"/>.</summary>
    public void Rank()
    {
        TV divergence = waitingCount > 0 ? models.Divergence(counts) : default;
        for (int slot = 0; slot < waitingCount; slot++)
        {
            double bound = waiting[slot].LnZ - Lanes.Get(divergence, slot);
            bounds.Add(bound);
            if (double.IsFinite(bound) && !(bound <= second?.Bound))
            {
                second = new(models.Take(ahead, slot), bound, waiting[slot].Passes, StopReason.Converged);
                (first, second) = bound <= first?.Bound ? (first, second) : (second, first);
            }
        }

        waitingCount = 0;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Evidence;

/// <summary>Keeps the starts that have ended and may be among the best two. Their bounds are worked out a vector at a time.</summary>
/// <param name="models">The lanes that the starts run in.</param>
/// <param name="rounding">How far rounding may have moved the difference of two bounds, where that matters; otherwise 0.</param>
/// <param name="scratch">Working memory.</param>
internal sealed unsafe class Shortlist<TV>(LaneModels<TV> models, double rounding, Scratch scratch) where TV : unmanaged, ILanes<TV>
{
    // The counts that made the last pass, whose bound is known, and those that it gave, from which the climb goes on.
    private readonly TV* counts = scratch.Take<TV>(models.Size), ahead = scratch.Take<TV>(models.Size);
    private readonly (double LnZ, int Passes)[] waiting = new (double, int)[TV.Count];
    private readonly List<double> bounds = new(32);
    private readonly List<Optimum> leaders = [];
    private int waitingCount;

    /// <summary>The best end, the second if it is within a nat, and any other that rounding could have put behind them.</summary>
    public Optimum[] Best
    {
        get
        {
            int count = 1;
            while (count < leaders.Count && leaders[count].Bound >= leaders[0].Bound - rounding - (count == 1 ? 1 : 0) && (count == 1 || rounding > 0))
            {
                count++;
            }

            return CollectionsMarshal.AsSpan(leaders)[..count].ToArray();
        }
    }

    /// <summary>The starts that ended at the best optimum.</summary>
    public int Agreeing => bounds.Count(bound => bound > leaders[0].Bound - 0.1 - rounding);

    /// <summary>Takes the start that has just ended in a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int lane, double lnZ, int passes)
    {
        TV* from = models.Counts, to = counts, fromAhead = models.Expected, toAhead = ahead;
        int slot = waitingCount, size = models.Size;
        if (slot == 0)
        {
            new Span<TV>(to, size).Clear();
        }

        for (int e = 0; e < size; e++)
        {
            CopyLane(from + e, lane, to + e, slot);
            CopyLane(fromAhead + e, lane, toAhead + e, slot);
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
            int place = 0;
            while (place < leaders.Count && bound <= leaders[place].Bound)
            {
                place++;
            }

            if (double.IsFinite(bound) && (place < 2 || bound > leaders[0].Bound - rounding))
            {
                leaders.Insert(place, new(models.Take(ahead, slot), bound, waiting[slot].Passes, StopReason.Converged));
            }
        }

        waitingCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyLane(TV* from, int lane, TV* to, int slot)
    {
        if (TV.IsSingle)
        {
            ((float*)to)[slot] = ((float*)from)[lane];
        }
        else
        {
            ((double*)to)[slot] = ((double*)from)[lane];
        }
    }
}

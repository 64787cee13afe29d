using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// The bins of a frame's mean signal, by the sweeps of a <see cref="FrameSeriesPlan"/>, and their adjoint. With so many events
/// the density has as many Bernstein coefficients on each gap. Columns are taken one at a time, so that their orders stay in the first cache.
/// </summary>
internal sealed unsafe class MeanDensities<TV> where TV : unmanaged, ILanes<TV>
{
    private readonly FrameSeriesPlan plan;
    private readonly Scratch scratch;
    private readonly double[] poisson;
    private readonly int n, columns, rows, most;
    private readonly TV* step, stays;

    // [gap, row, next]: the step, times the share of a coefficient that comes through it.
    private readonly TV* gapSteps;

    // [column, events, gap, row, coefficient].
    private readonly TV* densities;

    /// <param name="plan">The recurrences.</param>
    /// <param name="poisson">The chance of each number of events.</param>
    /// <param name="step">U.</param>
    /// <param name="stays">[events, row, column]: the powers of its part that stays on a level.</param>
    /// <param name="columns">The vectors in a row.</param>
    /// <param name="scratch">Holds the series.</param>
    public MeanDensities(FrameSeriesPlan plan, double[] poisson, TV* step, TV* stays, int columns, Scratch scratch)
    {
        (this.plan, this.poisson, this.columns, this.scratch) = (plan, poisson, columns, scratch);
        (n, most) = (plan.Neighbours.Length, poisson.Length - 1);
        rows = plan.Gaps * n;
        this.step = step;
        this.stays = stays;
        gapSteps = scratch.TakeCleared<TV>(rows * n);
        foreach (Sweep sweep in plan.Sweeps)
        {
            LaneRows.AddScaled(gapSteps + (RowOf(sweep) * n), step + (sweep.Row * n), 1 - sweep.Carry, n);
        }

        densities = scratch.Take<TV>(columns * OrderStart(most + 1));
    }

    /// <summary>
    /// Writes [gap, bin, row, column]. The orders are summed as one polynomial, whose degree is raised at each, and only that is cut into bins.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Bins(TV* bins)
    {
        TV* masses = Masses();
        TV* sums = scratch.Take<TV>(rows * (most + 1));
        for (int column = 0; column < columns; column++)
        {
            new Span<TV>(sums, rows * (most + 1)).Clear();
            for (int events = 1; events <= most; events++)
            {
                AddEvent(column, events, sums);
            }

            for (int row = 0; row < rows; row++)
            {
                var width = TV.Of(plan.GapWidth(row / n));
                for (int bin = 0; bin < plan.BinsPerGap; bin++)
                {
                    bins[BinPlace(row, bin, column)] = width * LaneRows.Dot(masses + (bin * most), sums + (row * (most + 1)), most);
                }
            }
        }
    }

    /// <summary>From slopes in the bins, adds to those in the step and in the powers that stay.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddSlopes(TV* binSlopes, TV* stepSlopes, TV* staySlopes)
    {
        Adjoint adjoint = default;
        adjoint.Sums = scratch.Take<TV>(rows * (most + 1));
        adjoint.Order = scratch.Take<TV>(rows * most);
        adjoint.Terms = scratch.Take<TV>(rows * (most + 1));
        adjoint.GapSteps = scratch.TakeCleared<TV>(rows * n);
        adjoint.Transposed = scratch.Take<TV>(rows * n);
        adjoint.Step = stepSlopes;
        adjoint.Stays = staySlopes;
        for (int cell = 0; cell < rows * n; cell++)
        {
            adjoint.Transposed[cell] = gapSteps[(cell / (n * n) * n * n) + (cell % n * n) + (cell / n % n)];
        }

        TV* masses = Masses();
        for (int column = 0; column < columns; column++)
        {
            new Span<TV>(adjoint.Sums, rows * (most + 1)).Clear();
            new Span<TV>(adjoint.Order, rows * most).Clear();
            for (int row = 0; row < rows; row++)
            {
                var width = TV.Of(plan.GapWidth(row / n));
                for (int bin = 0; bin < plan.BinsPerGap; bin++)
                {
                    LaneRows.AddScaled(adjoint.Sums + (row * (most + 1)), masses + (bin * most), width * binSlopes[BinPlace(row, bin, column)], most);
                }
            }

            for (int events = most; events > 0; events--)
            {
                TakeEventBack(column, events, adjoint);
            }
        }

        foreach (Sweep sweep in plan.Sweeps)
        {
            LaneRows.AddScaled(stepSlopes + (sweep.Row * n), adjoint.GapSteps + (RowOf(sweep) * n), 1 - sweep.Carry, n);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private int RowOf(Sweep sweep) => (sweep.Gap * n) + sweep.Row;

    [MethodImpl(AggressiveInlining)]
    private long OrderStart(int events) => (long)events * (events - 1) / 2 * rows;

    [MethodImpl(AggressiveInlining)]
    private TV* Order(int column, int events) => densities + (column * OrderStart(most + 1)) + OrderStart(events);

    [MethodImpl(AggressiveInlining)]
    private int BinPlace(int row, int bin, int column) => (((((row / n * plan.BinsPerGap) + bin) * n) + (row % n)) * columns) + column;

    private TV* Masses()
    {
        double[] masses = plan.Masses(most);
        TV* lanes = scratch.Take<TV>(masses.Length);
        for (int place = 0; place < masses.Length; place++)
        {
            lanes[place] = TV.Of(masses[place]);
        }

        return lanes;
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddEvent(int column, int events, TV* sums)
    {
        TV* earlier = Order(column, events - 1), later = Order(column, events);
        TV* stay = stays + ((long)(events - 1) * n * columns) + column;
        nint length = events - 1;
        TV weight = TV.Of(events * poisson[events]), perDegree = TV.Of(1.0 / Math.Max(1, length)), one = TV.Of(1);
        foreach (Sweep sweep in plan.Sweeps)
        {
            nint row = RowOf(sweep), direction = sweep.Upward ? 1 : -1;
            TV* term = later + (row * events);
            TV* first = sweep.Upward ? term : term + length;
            LaneRows.Prefetch(later + (rows * events) + (row * (events + 1)), events + 1);
            TV jump = default;
            foreach (nint next in sweep.Landings)
            {
                jump = TV.MulAdd(step[(sweep.Row * n) + next], stay + (next * columns), jump);
            }

            // The gap that this one continues ends at the same place.
            TV outer = sweep.Continues ? first[direction * (length - (n * events))] : TV.Of(LaneRows.Tiny);
            *first = TV.MulAdd(jump, TV.Of(sweep.JumpHeight), outer);
            LaneRows.Combine(
                sweep.Upward ? term + 1 : term, earlier + (sweep.Gap * n * length), length, length, plan.Neighbours[sweep.Row], gapSteps + (row * n));
            for (nint k = 0; k < length && sweep.Carry > 0; k++, first += direction)
            {
                first[direction] = TV.MulAdd(TV.Of(sweep.Carry), *first, first[direction]);
            }

            TV* sum = sums + (row * (most + 1));
            TV below = default, place = default;
            for (nint k = 0; k <= length; k++, place += one)
            {
                TV share = place * perDegree, old = sum[k];
                sum[k] = TV.MulAdd(share, below, TV.MulAdd(one - share, old, weight * term[k]));
                below = old;
            }
        }
    }

    /// <summary>The adjoint of <see cref="AddEvent"/>. It leaves the sums' last coefficient meaningless, and no lower order reads it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void TakeEventBack(int column, int events, in Adjoint adjoint)
    {
        TV* earlier = Order(column, events - 1);
        long stay = ((long)(events - 1) * n * columns) + column;
        nint length = events - 1, room = events + 1;
        TV weight = TV.Of(events * poisson[events]), perDegree = TV.Of(1.0 / Math.Max(1, length)), one = TV.Of(1), carried = default;
        for (int index = plan.Sweeps.Length - 1; index >= 0; index--)
        {
            Sweep sweep = plan.Sweeps[index];
            nint row = RowOf(sweep), direction = sweep.Upward ? 1 : -1;

            LaneRows.Prefetch(earlier - ((row + 1) * (length - 1)), length - 1);

            // The coefficients that came through a step lie at the same place in every row.
            TV* stepped = adjoint.Terms + (row * room) + 1, term = sweep.Upward ? stepped - 1 : stepped;
            TV* sum = adjoint.Sums + (row * (most + 1)), later = adjoint.Order + (row * events);
            TV place = default, share = default, slope = *sum;
            for (nint k = 0; k <= length; k++)
            {
                TV same = (one - share) * slope;
                term[k] = TV.MulAdd(weight, slope, later[k]);
                place += one;
                share = place * perDegree;
                slope = sum[k + 1];
                sum[k] = TV.MulAdd(share, slope, same);
            }

            TV* first = sweep.Upward ? term : term + length;
            first[direction * length] += carried;
            for (nint k = length; k > 0 && sweep.Carry > 0; k--)
            {
                first[direction * (k - 1)] = TV.MulAdd(TV.Of(sweep.Carry), first[direction * k], first[direction * (k - 1)]);
            }

            carried = sweep.Continues ? *first : default;
            TV jump = *first * TV.Of(sweep.JumpHeight);
            foreach (nint next in sweep.Landings)
            {
                nint cell = (sweep.Row * n) + next;
                adjoint.Step[cell] = TV.MulAdd(jump, stays[stay + (next * columns)], adjoint.Step[cell]);
                adjoint.Stays[stay + (next * columns)] += jump * step[cell];
            }

            LaneRows.AddDots(adjoint.GapSteps + (row * n), stepped, earlier + (sweep.Gap * n * length), length, plan.Neighbours[sweep.Row]);
        }

        for (int gap = 0, row = 0; gap < plan.Gaps; gap++)
        {
            TV* stepped = adjoint.Terms + (row * room) + 1;
            for (int node = 0; node < n; node++, row++)
            {
                LaneRows.Combine(adjoint.Order + (row * length), stepped, room, length, plan.Sources[node], adjoint.Transposed + (row * n));
            }
        }
    }

    /// <summary>The slopes in the sums, in an order through the later ones, in that order's terms, and in the inputs; and the gaps' steps by columns.</summary>
    private struct Adjoint
    {
        public TV* Sums, Order, Terms, GapSteps, Step, Stays, Transposed;
    }
}

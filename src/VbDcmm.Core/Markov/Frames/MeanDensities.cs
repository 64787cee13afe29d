using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// The bins of a frame's mean signal, by the sweeps of a <see cref="FrameSeriesPlan"/>, and their adjoint. With so many events
/// the density has as many Bernstein coefficients on each gap. A coefficient is a row of a matrix, with a value for each column.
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

    // [events, gap, row, coefficient, column].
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

        densities = scratch.Take<TV>(OrderStart(most + 1));
    }

    private nint SumLength => (most + 1) * columns;

    /// <summary>
    /// Adds to [gap, bin, row, column]. The orders are summed as one polynomial, whose degree is raised at each, and only that is cut into bins.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Bins(TV* bins)
    {
        TV* sums = scratch.TakeCleared<TV>(rows * SumLength);
        for (int events = 1; events <= most; events++)
        {
            AddEvent(events, sums);
        }

        double[] masses = plan.Masses(most);
        for (int row = 0; row < rows; row++)
        {
            for (int bin = 0; bin < plan.BinsPerGap; bin++)
            {
                TV* target = bins + BinPlace(row, bin), sum = sums + (row * SumLength);
                double width = plan.GapWidth(row / n);
                for (int k = 0; k < most; k++, sum += columns)
                {
                    LaneRows.AddScaled(target, sum, TV.Of(width * masses[(bin * most) + k]), columns);
                }
            }
        }
    }

    /// <summary>From slopes in the bins, adds to those in the step and in the powers that stay.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddSlopes(TV* binSlopes, TV* stepSlopes, TV* staySlopes)
    {
        Adjoint adjoint = default;
        adjoint.Sums = scratch.TakeCleared<TV>(rows * SumLength);
        adjoint.Order = scratch.TakeCleared<TV>(rows * SumLength);
        adjoint.Terms = scratch.Take<TV>(rows * SumLength);
        adjoint.Carried = scratch.TakeCleared<TV>(columns);
        adjoint.GapSteps = scratch.TakeCleared<TV>(rows * n);
        adjoint.Transposed = scratch.Take<TV>(rows * n);
        adjoint.Step = stepSlopes;
        adjoint.Stays = staySlopes;
        for (int cell = 0; cell < rows * n; cell++)
        {
            adjoint.Transposed[cell] = gapSteps[(cell / (n * n) * n * n) + (cell % n * n) + (cell / n % n)];
        }

        double[] masses = plan.Masses(most);
        for (int row = 0; row < rows; row++)
        {
            for (int bin = 0; bin < plan.BinsPerGap; bin++)
            {
                TV* source = binSlopes + BinPlace(row, bin), sum = adjoint.Sums + (row * SumLength);
                double width = plan.GapWidth(row / n);
                for (int k = 0; k < most; k++, sum += columns)
                {
                    LaneRows.AddScaled(sum, source, TV.Of(width * masses[(bin * most) + k]), columns);
                }
            }
        }

        for (int events = most; events > 0; events--)
        {
            TakeEventBack(events, adjoint);
        }

        foreach (Sweep sweep in plan.Sweeps)
        {
            LaneRows.AddScaled(stepSlopes + (sweep.Row * n), adjoint.GapSteps + (RowOf(sweep) * n), 1 - sweep.Carry, n);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private int RowOf(Sweep sweep) => (sweep.Gap * n) + sweep.Row;

    [MethodImpl(AggressiveInlining)]
    private long OrderStart(int events) => (long)events * (events - 1) / 2 * rows * columns;

    [MethodImpl(AggressiveInlining)]
    private int BinPlace(int row, int bin) => ((((row / n * plan.BinsPerGap) + bin) * n) + (row % n)) * columns;

    [MethodImpl(AggressiveOptimization)]
    private void AddEvent(int events, TV* sums)
    {
        TV* earlier = densities + OrderStart(events - 1), later = densities + OrderStart(events), stay = stays + ((long)(events - 1) * n * columns);
        nint width = columns, length = (events - 1) * width;
        foreach (Sweep sweep in plan.Sweeps)
        {
            nint row = RowOf(sweep), direction = sweep.Upward ? 1 : -1;
            TV* term = later + (row * (length + width));
            TV* first = sweep.Upward ? term : term + length;

            // The gap that this one continues ends at the same place.
            TV* outer = first + (direction * (length - (n * (length + width))));
            for (nint column = 0; column < width; column++)
            {
                first[column] = sweep.Continues ? outer[column] : TV.Of(LaneRows.Tiny);
            }

            foreach (nint next in sweep.Landings)
            {
                LaneRows.AddScaled(first, stay + (next * width), step[(sweep.Row * n) + next] * TV.Of(sweep.JumpHeight), width);
            }

            LaneRows.Combine(
                sweep.Upward ? term + width : term, earlier + (sweep.Gap * n * length), length, length, plan.Neighbours[sweep.Row], gapSteps + (row * n));
            for (int k = 1; k < events && sweep.Carry > 0; k++, first += direction * width)
            {
                LaneRows.AddScaled(first + (direction * width), first, TV.Of(sweep.Carry), width);
            }

            Raise(sums + (row * SumLength), term, events);
        }
    }

    /// <summary>Raises a polynomial's degree by one, and adds an order's term to it by that order's chance.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Raise(TV* sum, TV* term, int events)
    {
        nint width = columns;
        TV weight = TV.Of(events * poisson[events]), perDegree = TV.Of(1.0 / Math.Max(1, events - 1)), one = TV.Of(1), degree = TV.Of(events - 1);
        for (nint place = (events - 1) * width; place > 0; degree -= one, place -= width)
        {
            TV share = degree * perDegree, rest = one - share;
            for (nint cell = place; cell < place + width; cell++)
            {
                sum[cell] = TV.MulAdd(share, sum + cell - width, TV.MulAdd(rest, sum + cell, weight * term[cell]));
            }
        }

        LaneRows.AddScaled(sum, term, weight, width);
    }

    /// <summary>The adjoint of <see cref="Raise"/>. It leaves the sum's last coefficient meaningless, and no lower order reads it.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Lower(TV* sum, TV* term, TV* later, int events)
    {
        nint width = columns;
        TV weight = TV.Of(events * poisson[events]), perDegree = TV.Of(1.0 / Math.Max(1, events - 1)), one = TV.Of(1), degree = default;
        for (nint place = 0; place < events * width; place += width, degree += one)
        {
            TV rest = one - (degree * perDegree), share = (degree + one) * perDegree;
            for (nint cell = place; cell < place + width; cell++)
            {
                TV slope = sum[cell];
                term[cell] = TV.MulAdd(weight, slope, later[cell]);
                sum[cell] = TV.MulAdd(share, sum + cell + width, rest * slope);
            }
        }
    }

    /// <summary>The adjoint of <see cref="AddEvent"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void TakeEventBack(int events, in Adjoint adjoint)
    {
        TV* earlier = densities + OrderStart(events - 1);
        long stay = (long)(events - 1) * n * columns;
        nint width = columns, length = (events - 1) * width, room = length + (2 * width);
        bool carries = false;
        for (int index = plan.Sweeps.Length - 1; index >= 0; index--)
        {
            Sweep sweep = plan.Sweeps[index];
            nint row = RowOf(sweep), direction = sweep.Upward ? 1 : -1;

            // The coefficients that came through a step lie at the same place in every row.
            TV* stepped = adjoint.Terms + (row * room) + width, term = sweep.Upward ? stepped - width : stepped;
            Lower(adjoint.Sums + (row * SumLength), term, adjoint.Order + (row * (length + width)), events);

            TV* first = sweep.Upward ? term : term + length, last = first + (direction * length);
            LaneRows.AddScaled(last, adjoint.Carried, TV.Of(1), carries ? width : 0);
            for (; last != first && sweep.Carry > 0; last -= direction * width)
            {
                LaneRows.AddScaled(last - (direction * width), last, TV.Of(sweep.Carry), width);
            }

            carries = sweep.Continues;
            new Span<TV>(first, carries ? columns : 0).CopyTo(new(adjoint.Carried, columns));
            var height = TV.Of(sweep.JumpHeight);
            foreach (nint next in sweep.Landings)
            {
                nint cell = (sweep.Row * n) + next;
                adjoint.Step[cell] += height * LaneRows.Dot(first, stays + stay + (next * width), width);
                LaneRows.AddScaled(adjoint.Stays + stay + (next * width), first, height * step[cell], width);
            }

            LaneRows.AddDots(adjoint.GapSteps + (row * n), stepped, earlier + (sweep.Gap * n * length), length, plan.Neighbours[sweep.Row]);
        }

        for (int gap = 0, row = 0; gap < plan.Gaps; gap++)
        {
            TV* stepped = adjoint.Terms + (row * room) + width;
            for (int node = 0; node < n; node++, row++)
            {
                LaneRows.Combine(adjoint.Order + (row * length), stepped, room, length, plan.Sources[node], adjoint.Transposed + (row * n));
            }
        }
    }

    /// <summary>
    /// The slopes in the sums, in an order through the later ones, in that order's terms, in the end of a gap that the next one
    /// continues, and in the inputs; and the gaps' steps by columns.
    /// </summary>
    private struct Adjoint
    {
        public TV* Sums, Order, Terms, Carried, GapSteps, Step, Stays, Transposed;
    }
}

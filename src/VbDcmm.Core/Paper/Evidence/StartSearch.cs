using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

/// <summary>
/// Runs every start to near its optimum, one in each lane, and refills a lane when its start ends. Passes carry
/// momentum, reset when a step turns against it (O'Donoghue and Candes, 2015), which cuts the slow tail of variational
/// Bayes. This only finds candidates: every number that is reported comes from <see cref="ExactAscent"/>.
/// </summary>
internal sealed unsafe class StartSearch<TV> where TV : unmanaged, ILanes<TV>
{
    private const int ExtraRounds = 2, LongPath = 15_000, Horizon = 50;
    private const double SmallGain = 0.3;

    // In single precision a weight is off by a few parts in 1e8, and ln Z by that at each step. On a short path that changes no ranking.
    private const int ShortInSingle = 50_000;
    private const double RoundingPerStep = 4e-7;

    private readonly LaneModels<TV> models;
    private readonly Shortlist<TV> shortlist;
    private readonly TV* previous;
    private readonly bool isLong;
    private readonly double rounding;
    private readonly double[] lastLeft = new double[TV.Count];
    private readonly int[] passes = new int[TV.Count];

    // For each lane, the passes since its momentum was reset.
    private TV run;
    private double leader = double.NegativeInfinity;
    private int abandoned;

    public StartSearch(PackedPath path, ChainTable prior, Scratch scratch)
    {
        models = new(path, prior, scratch);
        isLong = path.StepCount > LongPath;
        rounding = TV.IsSingle && path.StepCount > ShortInSingle ? RoundingPerStep * path.StepCount : 0;
        shortlist = new(models, rounding, scratch);
        previous = scratch.Take<TV>(models.Size);
        new Span<TV>(previous, models.Size).Clear();
    }

    /// <summary>Returns the best ends. Where few starts find the best, the optima are many, and more starts go out from it.</summary>
    public Optimum[] Run(Starts starts, EvidenceSettings settings, CancellationToken cancellation)
    {
        RunRound(starts, settings, cancellation);
        for (int round = 0; round < ExtraRounds && 5 * (shortlist.Agreeing + abandoned) < settings.Restarts; round++)
        {
            starts.Vary(shortlist.Best[0]);
            RunRound(starts, settings, cancellation);
        }

        return shortlist.Best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunRound(Starts starts, EvidenceSettings settings, CancellationToken cancellation)
    {
        new Span<TV>(models.Weights, models.Size).Fill(TV.Of(0.5));
        Array.Fill(passes, -1);
        for (int started = 0, running = 0; running > 0 || started < settings.Restarts;)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int lane = 0; lane < TV.Count && started < settings.Restarts; lane++)
            {
                if (passes[lane] < 0)
                {
                    LaneModels<TV>.Put(models.Weights, lane, starts.Draw(started++));
                    Lanes.Set(ref run, lane, 0);
                    passes[lane] = 0;
                    running++;
                }
            }

            TV lnZ = models.Expect(), gain = Gain(out TV agreement), bound = isLong ? lnZ - models.Divergence(models.Counts) : default;
            for (int lane = 0; lane < TV.Count; lane++)
            {
                // Momentum still in hand counts too: on a plateau it is what carries a start across.
                double step = Lanes.Get(gain, lane), left = step + Math.Abs(Lanes.Get(agreement, lane));
                if (passes[lane] >= 0 && Ends(lane, Lanes.Get(lnZ, lane), Lanes.Get(bound, lane), step, left, settings))
                {
                    passes[lane] = -1;
                    running--;
                }
            }

            Step(agreement);
            models.UpdateWeights();
        }

        shortlist.Rank();
    }

    /// <summary>Counts a lane's pass, and ends its start if that is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Ends(int lane, double lnZ, double bound, double step, double left, EvidenceSettings settings)
    {
        // Small gains fall geometrically, so the next is foreseen, and the pass that would only confirm it is saved.
        int pass = ++passes[lane];
        double next = pass > 2 && left < SmallGain ? left * Math.Min(1, left / lastLeft[lane]) : left;
        lastLeft[lane] = left;
        bool hopeless = isLong && pass >= 2 && IsHopeless(bound, left);

        // The search need only tell the optima apart; the exact passes finish the climb.
        if (pass >= settings.MaxIterations - 1 || (pass >= 2 && next < Math.Max(10 * settings.Tolerance, 1e-4)))
        {
            // The step that follows gains between half of its squared length and all of it.
            shortlist.Add(lane, lnZ + (0.7 * Math.Min(step, SmallGain)), pass);
            return true;
        }

        abandoned += hopeless ? 1 : 0;
        return hopeless;
    }

    /// <summary>
    /// In a long trace a start with a surplus state takes hundreds of passes to empty it, only to reach what the start from
    /// the smaller model has already. A real state gains in proportion to the length, so it soon leads.
    /// </summary>
    private bool IsHopeless(double bound, double gain)
    {
        leader = bound > leader ? bound : leader;
        return bound + (Horizon * gain) < leader - 0.5 - rounding;
    }

    /// <summary>
    /// What a plain pass would gain, as the squared length of its step in the Dirichlets' Fisher metric, and that step's
    /// product with the last move. A difference of two bounds would drown in single precision.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TV Gain(out TV agreement)
    {
        TV* prior = models.Prior, counts = models.Counts, expected = models.Expected;
        TV gain = default, along = default;
        for (int row = 0, e = 0; row < models.RowCount; row++)
        {
            TV total = default, totalStep = default, totalMove = default;
            for (int end = e + models.RowLength(row); e < end; e++)
            {
                TV w = prior[e] + counts[e], step = expected[e] - counts[e], move = expected[e] - previous[e], relative = step / w;
                gain = TV.MulAdd(relative, step, gain);
                along = TV.MulAdd(relative, move, along);
                total += w;
                totalStep += step;
                totalMove += move;
            }

            total = totalStep / total;
            gain -= total * totalStep;
            along -= total * totalMove;
        }

        agreement = along;
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(TV agreement)
    {
        TV* counts = models.Counts, expected = models.Expected;
        TV one = TV.Of(1), two = TV.Of(2), age = TV.IfLess(agreement, default, LaneMath.Min(run, one), run);
        TV momentum = age / (age + two);
        momentum = TV.IfLess(age, two, default, momentum);
        run = age + one;
        for (int e = 0; e < models.Size; e++)
        {
            // A count may fall fast, but never below zero.
            counts[e] = LaneMath.Max(TV.MulAdd(momentum, expected[e] - previous[e], expected[e]), expected[e] * TV.Of(0.25));
            previous[e] = expected[e];
        }
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Evidence;

/// <summary>
/// Runs every start to near its optimum, one in each lane, and refills a lane when its start ends. Passes carry
/// momentum, reset when a step turns against it (O'Donoghue and Candes, 2015), which cuts the slow tail of variational
/// Bayes. This only finds candidates: every number that is reported comes from <see cref="ExactAscent"/>.
/// </summary>
internal sealed unsafe class StartSearch<TV> where TV : unmanaged, ILanes<TV>
{
    private readonly LaneModels<TV> models;
    private readonly TV* previous;
    private readonly int[] passes = new int[TV.Count];

    // For each lane, the passes since its momentum was reset; not positive until a new start has counts of its own.
    private TV run;

    public StartSearch(PackedPath path, ChainTable prior, Scratch scratch)
    {
        models = new(path, prior, scratch);
        previous = scratch.Take<TV>(models.Size);
        new Span<TV>(previous, models.Size).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Optimum> Run(Starts starts, EvidenceSettings settings, CancellationToken cancellation)
    {
        var found = new List<Optimum>();
        int started = 0, running = 0;
        double best = double.NegativeInfinity, tolerance = Math.Max(settings.Tolerance, 1e-5) * Tune.A;
        models.UpdateWeights();
        Array.Fill(passes, -1);
        while (true)
        {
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

            if (running == 0)
            {
                return found;
            }

            cancellation.ThrowIfCancellationRequested();
            TV lnZ = models.Expect(), gain = Gain(out TV agreement), bound = default;
            Tune.Passes[starts.K]++;
            bool bounded = false;
            for (int lane = 0; lane < TV.Count; lane++)
            {
                if (passes[lane] < 0 || ++passes[lane] < 2)
                {
                    continue;
                }

                // Momentum still in hand counts too: on a plateau it is what carries a start across.
                double left = Lanes.Get(gain, lane) + (Tune.B * Math.Abs(Lanes.Get(agreement, lane)));
                if (left >= tolerance && passes[lane] < settings.MaxIterations)
                {
                    continue;
                }

                bound = bounded ? bound : lnZ - models.Divergence();
                bounded = true;
                double value = Lanes.Get(bound, lane);
                best = value > best ? value : best;
                if (value > best - 0.25)
                {
                    found.Add(new(models.Take(models.Counts, lane), value, passes[lane], left < tolerance ? StopReason.Converged : StopReason.IterationCap));
                }

                passes[lane] = -1;
                running--;
            }

            Step(agreement);
            models.UpdateWeights();
        }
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
        TV one = TV.Of(1), age = TV.IfLess(agreement, default, LaneMath.Min(run, TV.Of(Tune.E)), run);
        TV momentum = age / (age + TV.Of(Tune.C));
        momentum = TV.IfLess(age, TV.Of(Tune.D), default, momentum);
        run = age + one;
        for (int e = 0; e < models.Size; e++)
        {
            // A count may fall fast, but never below zero.
            counts[e] = LaneMath.Max(TV.MulAdd(momentum, expected[e] - previous[e], expected[e]), expected[e] * TV.Of(0.25));
            previous[e] = expected[e];
        }
    }
}

internal static class Tune
{
    public static double A = 1, B = 1, C = 2, D = 2, E = 1, F = 4, G = 0, H = 0, I = 0, J = 0;
    public static long[] Passes = new long[20];
}

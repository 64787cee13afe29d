using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>Runs a <see cref="FrameSeriesPlan"/>, and its adjoint. The lanes hold different generators, or, if there is only one, its columns.</summary>
internal sealed unsafe class FrameMatrices<TV> where TV : unmanaged, ILanes<TV>
{
    // A slope needs one order more than a value, and slow chains need a few for paths of several steps.
    private const int FewestOrders = 5;

    // Any rate that is at least the fastest exit gives the same sum. This one keeps the chances of those orders far from subnormal.
    private const double LeastRate = 0.01;

    private readonly FrameSeriesPlan plan;
    private readonly Scratch scratch;
    private readonly double[] poisson;
    private readonly int n, rowLength, matrixLength;
    private readonly double rate;
    private readonly MeanDensities<TV>? densities;

    // U; and [events, row, column], its powers and those of its part that stays on a level.
    private readonly TV* step, powers, stays;

    /// <param name="plan">The recurrences.</param>
    /// <param name="generators">Per frame, in row order; at most one for each lane. Idle lanes copy the last.</param>
    /// <param name="scratch">Holds the series.</param>
    /// <param name="sideBySide">Whether each lane has a generator. If not, there is only one.</param>
    public FrameMatrices(FrameSeriesPlan plan, double[][] generators, Scratch scratch, bool sideBySide)
    {
        (this.plan, this.scratch, n) = (plan, scratch, plan.Neighbours.Length);
        rowLength = sideBySide ? n : (n + TV.Count - 1) / TV.Count;
        matrixLength = n * rowLength;
        rate = LeastRate;
        foreach (double[] generator in generators)
        {
            rate = Math.Max(rate, FrameSeriesPlan.FastestExit(generator, n));
        }

        poisson = PoissonWeights(rate);
        step = StepOf(generators);
        Outputs = scratch.TakeCleared<TV>(plan.OutputCount * matrixLength);
        powers = SumPowers(plan.Neighbours, Outputs, sideBySide);
        if (plan.IsAveraged)
        {
            stays = SumPowers(plan.NeighboursOnLevel, Outputs + (FrameSeriesPlan.Stay * matrixLength), sideBySide);
            densities = new(plan, poisson, step, stays, rowLength, scratch);
            densities.Bins(Outputs + (FrameSeriesPlan.FirstBin * matrixLength));
        }
    }

    /// <summary>The plan's outputs. Side by side they are [output, from, to].</summary>
    public TV* Outputs { get; }

    // The series ends with the first term whose chance is under this.
    private static double Truncation => TV.IsSingle ? 1e-6 : 1e-13;

    /// <summary>The outputs of the only generator, as [output, from, to].</summary>
    public double[] OnlyOutputs()
    {
        double[] outputs = new double[plan.OutputCount * n * n];
        for (int cell = 0; cell < outputs.Length; cell++)
        {
            outputs[cell] = Lanes.Get(Outputs[cell / n * rowLength], cell % n);
        }

        return outputs;
    }

    /// <summary><see cref="Slopes"/> for the only generator.</summary>
    public double[] OnlySlopes(double[] outputSlopes)
    {
        TV* seeds = scratch.TakeCleared<TV>(plan.OutputCount * matrixLength);
        for (int cell = 0; cell < outputSlopes.Length; cell++)
        {
            Lanes.Set(ref seeds[cell / n * rowLength], cell % n, outputSlopes[cell]);
        }

        TV* slopes = Slopes(seeds);
        double[] sums = new double[n * n];
        for (int cell = 0; cell < sums.Length; cell++)
        {
            sums[cell] = Lanes.Sum(slopes[cell]);
        }

        return sums;
    }

    /// <summary>Carries slopes in the outputs back to the generators, with every cell that a step can use taken as free.</summary>
    public TV* Slopes(TV* seeds)
    {
        TV* stepSlopes = scratch.TakeCleared<TV>(n * n);
        if (densities is not null)
        {
            TV* staySlopes = scratch.TakeCleared<TV>((long)poisson.Length * matrixLength);
            densities.AddSlopes(seeds + (FrameSeriesPlan.FirstBin * matrixLength), stepSlopes, staySlopes);
            AddPowerSlopes(plan.NeighboursOnLevel, plan.SourcesOnLevel, stays, seeds + (FrameSeriesPlan.Stay * matrixLength), staySlopes, stepSlopes);
        }

        AddPowerSlopes(plan.Neighbours, plan.Sources, powers, seeds, powerSlopes: null, stepSlopes);
        TV* slopes = scratch.TakeCleared<TV>(n * n);
        LaneRows.AddScaled(slopes, stepSlopes, 1 / rate, n * n);
        return slopes;
    }

    private static double[] PoissonWeights(double mean)
    {
        List<double> weights = [];
        double logMean = Math.Log(mean);
        while (weights.Count < FewestOrders || weights.Count <= mean + 1 || weights[^1] > Truncation)
        {
            weights.Add(Math.Exp((weights.Count * logMean) - mean - SpecialFunctions.FactorialLn(weights.Count)));
        }

        return [.. weights];
    }

    [MethodImpl(AggressiveOptimization)]
    private TV* StepOf(double[][] generators)
    {
        TV* cells = scratch.Take<TV>(n * n);
        double perEvent = 1 / rate;
        for (int lane = 0; lane < TV.Count; lane++)
        {
            double[] generator = generators[Math.Min(lane, generators.Length - 1)];
            for (int row = 0, cell = 0; row < n; row++)
            {
                for (int column = 0; column < n; column++, cell++)
                {
                    Lanes.Set(ref cells[cell], lane, (row == column ? 1 : 0) + (generator[cell] * perEvent));
                }
            }
        }

        return cells;
    }

    /// <summary>Returns the powers of the part of U that joins these neighbours, and adds each to the sum by its chance.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TV* SumPowers(int[][] neighbours, TV* sum, bool sideBySide)
    {
        TV* all = scratch.Take<TV>((long)poisson.Length * matrixLength);
        new Span<TV>(all, matrixLength).Clear();
        for (int row = 0, lanes = sideBySide ? TV.Count : 1; row < n; row++)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                Lanes.Set(ref all[row * rowLength], (row * lanes) + lane, 1);
            }
        }

        TV* power = all;
        for (int events = 0; events < poisson.Length; events++, power += matrixLength)
        {
            for (int row = 0; row < n && events > 0; row++)
            {
                LaneRows.Combine(power + (row * rowLength), power - matrixLength, rowLength, rowLength, neighbours[row], step + (row * n));
            }

            LaneRows.AddScaled(sum, power, poisson[events], matrixLength);
        }

        return all;
    }

    /// <summary>The adjoint of <see cref="SumPowers"/>, from slopes in the sum, and in the powers themselves if given.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddPowerSlopes(int[][] neighbours, int[][] sources, TV* all, TV* sumSlopes, TV* powerSlopes, TV* stepSlopes)
    {
        TV* later = scratch.TakeCleared<TV>(matrixLength), earlier = scratch.Take<TV>(matrixLength), transposed = scratch.Take<TV>(n * n);
        for (int cell = 0; cell < n * n; cell++)
        {
            transposed[cell] = step[(cell % n * n) + (cell / n)];
        }

        for (int events = poisson.Length - 1; events > 0; events--)
        {
            LaneRows.AddScaled(later, sumSlopes, poisson[events], matrixLength);
            if (powerSlopes is not null)
            {
                LaneRows.AddScaled(later, powerSlopes + ((long)events * matrixLength), 1, matrixLength);
            }

            for (int row = 0; row < n; row++)
            {
                LaneRows.AddDots(stepSlopes + (row * n), later + (row * rowLength), all + ((long)(events - 1) * matrixLength), rowLength, neighbours[row]);
                LaneRows.Combine(earlier + (row * rowLength), later, rowLength, rowLength, sources[row], transposed + (row * n));
            }

            TV* done = later;
            later = earlier;
            earlier = done;
        }
    }
}

using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// Runs a <see cref="FrameSeriesPlan"/> in double precision, and its adjoint. The lanes hold different generators, or, if there
/// is only one, its columns.
/// </summary>
internal sealed unsafe class FrameMatrices<TV> : IDisposable where TV : unmanaged, ILanes<TV>
{
    public const double Exact = 1e-13;

    // A slope needs one order more than a value, and slow chains need a few for paths of several steps.
    private const int Fewest = 5;

    private readonly Scratch scratch = new();
    private readonly FrameSeriesPlan plan;
    private readonly int[][] neighbours;
    private readonly SeriesOrder[] orders;
    private readonly double[] poisson;
    private readonly int n, count, rowLength, matrixLength;
    private readonly double rate, truncation;
    private readonly TV* step, matrices;

    /// <param name="plan">The recurrences.</param>
    /// <param name="neighbours">For each node, itself and those that it can step to.</param>
    /// <param name="generators">Per frame, in row order; at most one for each lane.</param>
    /// <param name="truncation">The chance of more events in a frame than the series holds.</param>
    [MethodImpl(AggressiveOptimization)]
    public FrameMatrices(FrameSeriesPlan plan, int[][] neighbours, IReadOnlyList<double[]> generators, double truncation = Exact)
    {
        (this.plan, this.neighbours, n, count) = (plan, neighbours, neighbours.Length, generators.Count);
        rowLength = count == 1 ? (n + TV.Count - 1) / TV.Count : n;
        matrixLength = n * rowLength;
        rate = Math.Max(1e-9, generators.Max(FastestExit));
        this.truncation = truncation;
        poisson = PoissonWeights(rate, truncation);
        orders = plan.Orders(poisson.Length);
        step = scratch.Take<TV>(n * n);
        matrices = scratch.Take<TV>((long)orders[^1].MatrixCount * matrixLength);
        new Span<TV>(matrices, matrixLength).Clear();
        for (int cell = 0; cell < n * n; cell++)
        {
            double diagonal = cell % (n + 1) == 0 ? 1 : 0;
            for (int lane = 0; lane < TV.Count; lane++)
            {
                int generator = Math.Min(lane, count - 1);
                Lanes.Set(ref step[cell], lane, diagonal + (generators[generator][cell] / rate));
                ((double*)matrices)[Place(generator, cell / n, cell % n)] = diagonal;
            }
        }

        foreach (SeriesOrder order in orders)
        {
            foreach (RowRecurrence row in order.Rows)
            {
                Apply(row);
            }
        }
    }

    /// <summary>The largest total rate out of a node.</summary>
    public static double FastestExit(double[] generator)
    {
        double fastest = 0;
        foreach (double cell in generator)
        {
            fastest = Math.Max(fastest, -cell);
        }

        return fastest;
    }

    /// <summary>For each generator, the plan's outputs as [output, from, to].</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[][] Outputs()
    {
        TV* sums = scratch.TakeCleared<TV>(plan.OutputCount * matrixLength);
        for (int events = 0; events < orders.Length; events++)
        {
            foreach (SeriesTerm term in orders[events].Terms)
            {
                for (int output = 0; output < term.Weights.Length; output++)
                {
                    AddTerm(sums + ((term.FirstOutput + output) * matrixLength), Row(matrices, term.Matrix, 0), events, term.Weights[output]);
                }
            }
        }

        var outputs = new double[count][];
        for (int generator = 0; generator < count; generator++)
        {
            double[] output = outputs[generator] = new double[plan.OutputCount * n * n];
            for (int row = 0; row < plan.OutputCount * n; row++)
            {
                for (int column = 0; column < n; column++)
                {
                    output[(row * n) + column] = ((double*)sums)[Place(generator, row, column)];
                }
            }
        }

        return outputs;
    }

    /// <summary>Carries gradients in the outputs back to the generators, with every cell that a step can use taken as free.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[][] Gradients(IReadOnlyList<double[]> outputGradients)
    {
        TV* seeds = scratch.TakeCleared<TV>(plan.OutputCount * matrixLength);
        TV* adjoints = scratch.TakeCleared<TV>((long)orders[^1].MatrixCount * matrixLength);
        TV* stepAdjoint = scratch.TakeCleared<TV>(n * n);
        for (int generator = 0; generator < count; generator++)
        {
            double[] gradient = outputGradients[generator];
            for (int row = 0; row < plan.OutputCount * n; row++)
            {
                for (int column = 0; column < n; column++)
                {
                    ((double*)seeds)[Place(generator, row, column)] = gradient[(row * n) + column];
                }
            }
        }

        for (int events = orders.Length - 1; events > 0; events--)
        {
            foreach (SeriesTerm term in orders[events].Terms)
            {
                for (int output = 0; output < term.Weights.Length; output++)
                {
                    AddTerm(Row(adjoints, term.Matrix, 0), seeds + ((term.FirstOutput + output) * matrixLength), events, term.Weights[output]);
                }
            }

            RowRecurrence[] rows = orders[events].Rows;
            for (int index = rows.Length - 1; index >= 0; index--)
            {
                ApplyAdjoint(rows[index], adjoints, stepAdjoint);
            }
        }

        var gradients = new double[count][];
        for (int generator = 0; generator < count; generator++)
        {
            gradients[generator] = new double[n * n];
            for (int cell = 0; cell < n * n; cell++)
            {
                gradients[generator][cell] = (count == 1 ? Lanes.Sum(stepAdjoint[cell]) : Lanes.Get(stepAdjoint[cell], generator)) / rate;
            }
        }

        return gradients;
    }

    public void Dispose() => scratch.Dispose();

    private static double[] PoissonWeights(double mean, double truncation)
    {
        List<double> weights = [];
        while (weights.Count < Fewest || weights.Count <= mean + 1 || weights[^1] > truncation)
        {
            weights.Add(Math.Exp((weights.Count * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn(weights.Count)));
        }

        return [.. weights];
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddScaled(TV* target, TV* source, TV factor, int length)
    {
        for (int index = 0; index < length; index++)
        {
            target[index] = TV.MulAdd(factor, source[index], target[index]);
        }
    }

    /// <summary>With many events, most bins have no share in most terms.</summary>
    [MethodImpl(AggressiveInlining)]
    private void AddTerm(TV* target, TV* source, int events, double share)
    {
        if (events < Fewest || Math.Abs(poisson[events] * share) > truncation / 100)
        {
            AddScaled(target, source, TV.Of(poisson[events] * share), matrixLength);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private int Place(int generator, int row, int column) =>
        count == 1 ? (row * rowLength * TV.Count) + column : (((row * n) + column) * TV.Count) + generator;

    [MethodImpl(AggressiveInlining)]
    private TV* Row(TV* store, int matrix, int row) => store + ((long)matrix * matrixLength) + (row * rowLength);

    [MethodImpl(AggressiveInlining)]
    private bool Takes(in RowRecurrence row, int next) => !row.StaysOnLevel || plan.NodeLevels[next] == plan.NodeLevels[row.Row];

    [MethodImpl(AggressiveOptimization)]
    private void Apply(in RowRecurrence row)
    {
        TV* target = Row(matrices, row.Target, row.Row);
        TV* carried = Row(matrices, row.Carried, row.Row);
        var weight = TV.Of(row.Weight);
        for (int index = 0; index < rowLength; index++)
        {
            target[index] = weight * carried[index];
        }

        var stepWeight = TV.Of(row.StepWeight);
        foreach (int next in row.StepWeight == 0 ? [] : neighbours[row.Row])
        {
            if (Takes(row, next))
            {
                AddScaled(target, Row(matrices, row.Stepped, next), stepWeight * step[(row.Row * n) + next], rowLength);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ApplyAdjoint(in RowRecurrence row, TV* adjoints, TV* stepAdjoint)
    {
        TV* target = Row(adjoints, row.Target, row.Row);
        if (row.Weight != 0)
        {
            AddScaled(Row(adjoints, row.Carried, row.Row), target, TV.Of(row.Weight), rowLength);
        }

        var stepWeight = TV.Of(row.StepWeight);
        foreach (int next in row.StepWeight == 0 ? [] : neighbours[row.Row])
        {
            if (!Takes(row, next))
            {
                continue;
            }

            int cell = (row.Row * n) + next;
            TV* stepped = Row(matrices, row.Stepped, next);
            TV* steppedAdjoint = Row(adjoints, row.Stepped, next);
            TV factor = stepWeight * step[cell];
            TV product = default;
            for (int index = 0; index < rowLength; index++)
            {
                product = TV.MulAdd(target[index], stepped[index], product);
                steppedAdjoint[index] = TV.MulAdd(factor, target[index], steppedAdjoint[index]);
            }

            stepAdjoint[cell] = TV.MulAdd(stepWeight, product, stepAdjoint[cell]);
        }
    }
}

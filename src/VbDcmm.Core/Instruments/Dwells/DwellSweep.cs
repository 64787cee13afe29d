using System.Numerics;
using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static VbDcmm.Numerics.Tape;

namespace VbDcmm.Instruments.Dwells;

/// <summary>The forward-backward pass over dwell lists that share a chain and a dead time.</summary>
internal sealed unsafe class DwellSweep
{
    private readonly Tape tape = new();
    private readonly Gateways gateways;
    private readonly double deadTime;
    private readonly TapedMatrix generator, firstNodes;
    private readonly MissedEvents missed;

    // For each level: a table to each next level, then one for the last dwell of a group, and one for a dwell that is cut off.
    private readonly DwellTable?[] tables;

    // For each dwell of a group: the chance of each gateway at its start, its matrix, and the factor that scaled what follows it.
    private readonly Vector<double>* forwards, matrices, backwards;
    private readonly double* factors;
    private readonly int rowVectors, matrixVectors;

    public DwellSweep(Gateways gateways, Chain chain, PreparedDwells[] lists, Scratch scratch)
    {
        (this.gateways, deadTime) = (gateways, lists[0].List.DeadTime);
        int n = chain.Size, levels = gateways.LevelCount;
        generator = TapedMatrix.Of(n, n, (from, to) => chain.Generator[(from * n) + to] * deadTime, isConstant: false);
        firstNodes = TapedMatrix.Of(1, n, (_, node) => chain.First[node], isConstant: false);
        missed = new(tape, gateways, generator, [.. Enumerable.Range(0, levels).Select(level => lists.Max(list => list.Pieces[level]))]);
        int widest = gateways.Into.Max(gates => gates.Length);
        long longest = lists.Max(list => list.LongestGroup) + 1;
        (rowVectors, matrixVectors) = (DwellTable.VectorsFor(widest), widest * DwellTable.VectorsFor(widest));
        forwards = scratch.Take<Vector<double>>(longest * rowVectors);
        matrices = scratch.Take<Vector<double>>(longest * matrixVectors);
        backwards = scratch.Take<Vector<double>>(2 * rowVectors);
        factors = scratch.Take<double>(longest);
        tables = new DwellTable?[levels * (levels + 2)];
        bool anyCutOff = lists.Any(list => list.HasCutOff);
        for (int level = 0; level < levels; level++)
        {
            LevelDensity density = missed.Levels[level];
            for (int next = 0; next < levels; next++)
            {
                int first = Array.IndexOf(gateways.OutOf[level], gateways.Into[next][0]);
                tables[TableOf(level, next)] = next == level ? null : new(density.Densities, first, gateways.Into[next].Length, scratch);
            }

            TapedMatrix detected = tape.Take(missed.Detected, gateways.OutOf[level], [0]);
            DwellTable Closed(Func<int, TapedMatrix> piece) =>
                new([.. Range(0, density.Densities.Length).Select(p => tape.Product(piece(p), detected))], 0, 1, scratch);
            tables[TableOf(level, levels)] = Closed(piece => density.Densities[piece]);
            tables[TableOf(level, levels + 1)] = anyCutOff ? Closed(density.Tail) : null;
        }
    }

    /// <summary>If given, [dwell, node] gets the chance that each fitted dwell starts in each node.</summary>
    public float[,]? Chances { get; init; }

    /// <summary>One list's ln L. Its slopes are kept for <see cref="Gradient"/>.</summary>
    public double Add(PreparedDwells list)
    {
        TapedMatrix start = gateways.IsConnected ? missed.Equilibrium : tape.Take(firstNodes, [0], gateways.Nodes);
        TapedMatrix? end = null;
        if (list.List.Burst)
        {
            TapedMatrix longShut = LongShutTime(list.CriticalTime);
            TapedMatrix after = tape.Product(tape.Take(start, [0], gateways.Into[0]), longShut);
            start = tape.Put(new(1, start.Columns), [0], gateways.OutOf[0], after);
            end = tape.Product(longShut, tape.Take(missed.Detected, gateways.OutOf[0], [0]));
        }

        double sum = list.LogUnit - list.DecayTimes.Zip(missed.Levels, (time, level) => time * level.Decay).Sum();
        foreach (DwellGroup group in list.List.Groups)
        {
            sum += AddGroup(list.Dwells.AsSpan(group.Start, group.Length), group.Start, start, group.End == GroupEnd.Burst ? end : null);
        }

        return sum;
    }

    /// <summary>The slope in each cell of the generator, in row order, and in each first node, of all the lists that were added. Once only.</summary>
    public (double[] Generator, double[] First) Gradient()
    {
        Array.ForEach(tables, table => table?.ReturnSlopes());
        tape.Backward();
        int n = generator.Rows;
        return (
            Array.ConvertAll(Range(0, n * n), cell => generator.Slope[cell / n, cell % n] * deadTime),
            Array.ConvertAll(Range(0, n), node => firstNodes.Slope[0, node]));
    }

    private static double Rescale(Vector<double>* row, int width, double size, out double factor)
    {
        factor = 1 / size;
        for (int v = 0; v < width; v++)
        {
            row[v] *= factor;
        }

        return Math.Log(size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TableOf(int level, int next) => (level * (gateways.LevelCount + 2)) + next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DwellTable TableOf(in PreparedDwell dwell, bool endsBurst) =>
        tables[TableOf(dwell.Level, !dwell.IsLast || endsBurst ? dwell.NextLevel : gateways.LevelCount + (dwell.IsCutOff ? 1 : 0))]!;

    /// <summary>The matrix of a shut time that outlasts the critical time (Colquhoun, Hawkes and Srodzinski, 1996).</summary>
    private TapedMatrix LongShutTime(double criticalTime)
    {
        Stencil stencil = TimeGrid.At(criticalTime);
        int rows = gateways.Into[0].Length, first = stencil.First % TimeGrid.Points;
        TapedMatrix weights = TapedMatrix.Of(rows, rows * TimeGrid.Points, (row, column) =>
            column % rows == row && (column / rows) - first is >= 0 and < Stencil.Width and var point ? stencil.Weight[point] : 0);
        return tape.Product(weights, missed.Levels[0].Tail(stencil.First / TimeGrid.Points));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddGroup(ReadOnlySpan<PreparedDwell> dwells, int place, TapedMatrix start, TapedMatrix? end)
    {
        int[] gates = gateways.Into[dwells[0].Level];
        double* first = (double*)forwards, last = (double*)(forwards + ((long)dwells.Length * rowVectors)), backward = (double*)backwards;
        double started = 0, scale = 0;
        for (int i = 0; i < gates.Length; i++)
        {
            first[i] = start[0, gates[i]];
            started += first[i] * missed.Detected[gates[i], 0];
        }

        double logScale = Forward(dwells, endsBurst: end is not null);
        for (int j = 0; j < (end?.Rows ?? 1); j++)
        {
            scale += last[j] * (end?[j, 0] ?? 1);
        }

        new Span<Vector<double>>(backwards, 2 * rowVectors).Clear();
        for (int j = 0; j < (end?.Rows ?? 1); j++)
        {
            backward[j] = (end?[j, 0] ?? 1) / scale;
            if (end is not null)
            {
                end.Slope[j, 0] += last[j] / scale;
            }
        }

        backward = Backward(dwells, place, endsBurst: end is not null);
        for (int i = 0; i < gates.Length; i++)
        {
            start.Slope[0, gates[i]] += backward[i] - (missed.Detected[gates[i], 0] / started);
            missed.Detected.Slope[gates[i], 0] -= first[i] / started;
        }

        return logScale + Math.Log(scale / started);
    }

    /// <summary>Returns the logarithm of what was scaled away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Forward(ReadOnlySpan<PreparedDwell> dwells, bool endsBurst)
    {
        double logScale = 0;
        Vector<double>* row = forwards, matrix = matrices;
        for (int t = 0; t < dwells.Length; t++, row += rowVectors, matrix += matrixVectors)
        {
            ref readonly PreparedDwell dwell = ref dwells[t];
            DwellTable table = TableOf(dwell, endsBurst);
            int height = table.Rows, width = table.RowVectors;
            DwellTable.Place values = table.ValuesAt(dwell.Stencil);
            Vector<double> total = default;
            for (int v = 0; v < width; v++)
            {
                Vector<double> sum = default;
                for (int i = 0, at = v; i < height; i++, at += width)
                {
                    sum += (matrix[at] = values.Read(at)) * ((double*)row)[i];
                }

                total += row[rowVectors + v] = sum;
            }

            factors[t] = 1;
            if (Vector.Sum(total) is not (> 1e-100 and < 1e100) and double size)
            {
                logScale += Rescale(row + rowVectors, width, size, out factors[t]);
            }
        }

        return logScale;
    }

    /// <summary>Returns the slope in the first gateways' chances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double* Backward(ReadOnlySpan<PreparedDwell> dwells, int place, bool endsBurst)
    {
        Vector<double>* later = backwards, earlier = backwards + rowVectors;
        for (int t = dwells.Length - 1; t >= 0; t--)
        {
            ref readonly PreparedDwell dwell = ref dwells[t];
            DwellTable table = TableOf(dwell, endsBurst);
            int height = table.Rows, width = table.RowVectors;
            Vector<double>* matrix = matrices + ((long)t * matrixVectors);
            double* row = (double*)(forwards + ((long)t * rowVectors));
            double factor = factors[t];
            DwellTable.Place slopes = table.SlopesAt(dwell.Stencil);
            for (int i = 0, at = 0; i < height; i++)
            {
                Vector<double> sum = default;
                for (int v = 0; v < width; v++, at++)
                {
                    sum += matrix[at] * later[v];
                    slopes.Add(at, later[v] * (row[i] * factor));
                }

                ((double*)earlier)[i] = Vector.Sum(sum) * factor;
            }

            for (int i = 0; Chances is not null && i < height; i++)
            {
                Chances[place + t, gateways.Nodes[gateways.Into[dwell.Level][i]]] = (float)(row[i] * ((double*)earlier)[i]);
            }

            Vector<double>* spare = later;
            later = earlier;
            earlier = spare;
        }

        return (double*)later;
    }
}

using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Mechanisms;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static VbDcmm.Numerics.Tape;

namespace VbDcmm.Instruments.Dwells;

/// <summary>The forward-backward pass over dwell lists that share a chain and a dead time.</summary>
internal sealed class DwellSweep
{
    private readonly Tape tape = new();
    private readonly Gateways gateways;
    private readonly double deadTime;
    private readonly TapedMatrix generator;
    private readonly MissedEvents missed;

    // For each level: a table to each next level, then one for the last dwell of a group, and one for a dwell that is cut off.
    private readonly DwellTable?[] tables;
    private readonly int widest;

    public DwellSweep(Gateways gateways, Chain chain, PreparedDwells[] lists)
    {
        (this.gateways, deadTime) = (gateways, lists[0].List.DeadTime);
        int n = chain.Size, levels = gateways.LevelCount;
        generator = TapedMatrix.Of(n, n, (from, to) => chain.Generator[(from * n) + to] * deadTime, isConstant: false);
        missed = new(tape, gateways, generator, [.. Enumerable.Range(0, levels).Select(level => lists.Max(list => list.Pieces[level]))]);
        widest = gateways.Into.Max(gates => gates.Length);
        tables = new DwellTable?[levels * (levels + 2)];
        bool anyCutOff = lists.Any(list => list.List.Groups.Any(group => group.End == GroupEnd.CutOff));
        for (int level = 0; level < levels; level++)
        {
            LevelDensity density = missed.Levels[level];
            for (int next = 0; next < levels; next++)
            {
                int first = Array.IndexOf(gateways.OutOf[level], gateways.Into[next][0]);
                tables[TableOf(level, next)] = next == level ? null : new(density.Densities, first, gateways.Into[next].Length);
            }

            TapedMatrix detected = tape.Take(missed.Detected, gateways.OutOf[level], [0]);
            DwellTable Closed(Func<int, TapedMatrix> piece) => new([.. Range(0, density.Densities.Length).Select(p => tape.Product(piece(p), detected))], 0, 1);
            tables[TableOf(level, levels)] = Closed(piece => density.Densities[piece]);
            tables[TableOf(level, levels + 1)] = anyCutOff ? Closed(density.Tail) : null;
        }
    }

    /// <summary>One list's ln L. Its slopes are kept for <see cref="Gradient"/>.</summary>
    public double Add(PreparedDwells list)
    {
        TapedMatrix start = missed.Equilibrium;
        TapedMatrix? end = null;
        if (list.List.Burst)
        {
            TapedMatrix longShut = LongShutTime(list.CriticalTime);
            TapedMatrix after = tape.Product(tape.Take(start, [0], gateways.Into[0]), longShut);
            start = tape.Put(new(1, start.Columns), [0], gateways.OutOf[0], after);
            end = tape.Product(longShut, tape.Take(missed.Detected, gateways.OutOf[0], [0]));
        }

        int longest = list.List.Groups.Max(group => group.Length) + 1;
        Vector<double>[] matrices = ArrayPool<Vector<double>>.Shared.Rent(longest * DwellTable.VectorsFor(widest * widest));
        double[] forward = ArrayPool<double>.Shared.Rent(longest * (widest + 1));
        double sum = list.LogUnit - list.DecayTimes.Zip(missed.Levels, (time, level) => time * level.Decay).Sum();
        foreach (DwellGroup group in list.List.Groups)
        {
            sum += AddGroup(list.Dwells.AsSpan(group.Start, group.Length), start, group.End == GroupEnd.Burst ? end : null, matrices, forward);
        }

        ArrayPool<Vector<double>>.Shared.Return(matrices);
        ArrayPool<double>.Shared.Return(forward);
        return sum;
    }

    /// <summary>The slope in each cell of the generator, in row order, of all the lists that were added. Once only.</summary>
    public double[] Gradient()
    {
        Array.ForEach(tables, table => table?.ReturnSlopes());
        tape.Backward();
        int n = generator.Rows;
        return [.. Enumerable.Range(0, n * n).Select(cell => generator.Slope[cell / n, cell % n] * deadTime)];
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
    private unsafe double AddGroup(ReadOnlySpan<PreparedDwell> dwells, TapedMatrix start, TapedMatrix? end, Vector<double>[] matrices, double[] forward)
    {
        // A row of 'forward' holds the chance of each gateway at the start of a dwell, then the factor that scaled the next row.
        int rowLength = widest + 1, vectors = DwellTable.VectorsFor(widest * widest);
        int[] gates = gateways.Into[dwells[0].Level];
        Span<Vector<double>> slope = stackalloc Vector<double>[vectors];
        double* backward = stackalloc double[widest], earlier = stackalloc double[widest];
        double started = 0, logScale = 0, scale = 0;
        for (int i = 0; i < gates.Length; i++)
        {
            forward[i] = start[0, gates[i]];
            started += forward[i] * missed.Detected[gates[i], 0];
        }

        fixed (double* rows = forward, cells = MemoryMarshal.Cast<Vector<double>, double>(matrices.AsSpan()))
        {
            double* row = rows, matrix = cells;
            for (int t = 0; t < dwells.Length; t++, row += rowLength, matrix += vectors * Vector<double>.Count)
            {
                DwellTable table = TableOf(dwells[t], end is not null);
                table.Read(dwells[t].Stencil, new(matrix, vectors));
                int height = table.Rows, width = table.Columns;
                double size = 0;
                for (int j = 0; j < width; j++)
                {
                    double sum = 0;
                    for (int i = 0; i < height; i++)
                    {
                        sum += row[i] * matrix[(i * width) + j];
                    }

                    size += row[rowLength + j] = sum;
                }

                row[widest] = 1;
                if (size is not (> 1e-100 and < 1e100))
                {
                    logScale += Math.Log(size);
                    row[widest] = 1 / size;
                    for (int j = 0; j < width; j++)
                    {
                        row[rowLength + j] /= size;
                    }
                }
            }

            for (int j = 0; j < (end?.Rows ?? 1); j++)
            {
                scale += row[j] * (end?[j, 0] ?? 1);
            }

            for (int j = 0; j < (end?.Rows ?? 1); j++)
            {
                backward[j] = (end?[j, 0] ?? 1) / scale;
                if (end is not null)
                {
                    end.Slope[j, 0] += row[j] / scale;
                }
            }

            double* outer = (double*)Unsafe.AsPointer(ref slope[0]);
            for (int t = dwells.Length - 1; t >= 0; t--)
            {
                row -= rowLength;
                matrix -= vectors * Vector<double>.Count;
                DwellTable table = TableOf(dwells[t], end is not null);
                int height = table.Rows, width = table.Columns;
                for (int i = 0; i < height; i++)
                {
                    double sum = 0, chance = row[i] * row[widest];
                    for (int j = 0; j < width; j++)
                    {
                        sum += matrix[(i * width) + j] * backward[j];
                        outer[(i * width) + j] = chance * backward[j];
                    }

                    earlier[i] = sum * row[widest];
                }

                table.AddSlope(dwells[t].Stencil, slope);
                double* spare = backward;
                backward = earlier;
                earlier = spare;
            }
        }

        for (int i = 0; i < gates.Length; i++)
        {
            start.Slope[0, gates[i]] += backward[i] - (missed.Detected[gates[i], 0] / started);
            missed.Detected.Slope[gates[i], 0] -= forward[i] / started;
        }

        return logScale + Math.Log(scale / started);
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Timing;

/// <summary>
/// The matrix of each symbol: the chance to go from node to node through a bin, and to have it read as that level. It is the sum,
/// over the classes of the bin's mean, of their matrices times their chance of that reading. A missing bin has their plain sum.
/// One molecule after another may use it.
/// </summary>
/// <param name="nodeLevels">Each node's level.</param>
/// <param name="levelCount">The levels that a bin may be read as.</param>
internal sealed class SymbolMatrices(int[] nodeLevels, int levelCount)
{
    private readonly int n = nodeLevels.Length, cells = nodeLevels.Length * nodeLevels.Length;

    /// <summary>[symbol, from, to].</summary>
    public double[] Matrices { get; } = new double[(levelCount + 1) * nodeLevels.Length * nodeLevels.Length];

    /// <summary>For the slopes of ln L in them.</summary>
    public double[] Slopes { get; } = new double[(levelCount + 1) * nodeLevels.Length * nodeLevels.Length];

    /// <param name="outputs">Of a <see cref="FrameSeriesPlan"/>, as [output, from, to].</param>
    /// <param name="reading">One molecule's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Fill(double[] outputs, ReadingChances reading)
    {
        ReadOnlySpan<double> onLevel = OnLevel(outputs, reading);
        Array.Clear(Matrices, 0, cells);
        for (int read = 0; read < levelCount; read++)
        {
            Span<double> matrix = Matrices.AsSpan((read + 1) * cells, cells);
            for (int to = 0; to < n; to++)
            {
                double chance = reading.Chances[(nodeLevels[to] * levelCount) + read];
                for (int cell = to; cell < matrix.Length; cell += n)
                {
                    matrix[cell] = onLevel[cell] * chance;
                }
            }

            for (int kind = levelCount; kind < reading.ClassCount; kind++)
            {
                DoubleRows.AddScaled(matrix, Part(outputs, kind), reading.Chances[(kind * levelCount) + read]);
            }

            DoubleRows.AddScaled(Matrices.AsSpan(0, cells), matrix, 1);
        }

        // A series in single precision loses a little of each row, which would add up over a long recording.
        for (int row = 0; row < cells; row += n)
        {
            double correction = 1 / RowMath.Sum(Matrices.AsSpan(row, n));
            for (int start = row; start < Matrices.Length; start += cells)
            {
                foreach (ref double cell in Matrices.AsSpan(start, n))
                {
                    cell *= correction;
                }
            }
        }

        return Matrices;
    }

    /// <summary>From <see cref="Slopes"/>, adds to those in the outputs, and returns those in the chances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] TakeBack(double[] outputs, ReadingChances reading, double[] outputSlopes)
    {
        Span<double> onLevel = OnLevel(outputs, reading), onLevelSlopes = OnLevel(outputSlopes, reading);
        double[] chanceSlopes = new double[reading.Chances.Length];
        for (int read = 0; read < levelCount; read++)
        {
            Span<double> slopes = Slopes.AsSpan((read + 1) * cells, cells);
            DoubleRows.AddScaled(slopes, Slopes.AsSpan(0, cells), 1);
            for (int to = 0; to < n; to++)
            {
                int place = (nodeLevels[to] * levelCount) + read;
                (double chance, double slope) = (reading.Chances[place], 0);
                for (int cell = to; cell < slopes.Length; cell += n)
                {
                    onLevelSlopes[cell] += slopes[cell] * chance;
                    slope += slopes[cell] * onLevel[cell];
                }

                chanceSlopes[place] += slope;
            }

            for (int kind = levelCount; kind < reading.ClassCount; kind++)
            {
                int place = (kind * levelCount) + read;
                DoubleRows.AddScaled(Part(outputSlopes, kind), slopes, reading.Chances[place]);
                chanceSlopes[place] = DoubleRows.Dot(slopes, Part(outputs, kind));
            }
        }

        return chanceSlopes;
    }

    /// <summary>The output whose bins lie on the level of their last node: those that never leave it, or every instant.</summary>
    private Span<double> OnLevel(double[] all, ReadingChances reading) =>
        all.AsSpan((reading.ClassCount > levelCount ? FrameSeriesPlan.Stay : FrameSeriesPlan.Whole) * cells, cells);

    private Span<double> Part(double[] all, int kind) => all.AsSpan((FrameSeriesPlan.FirstBin + kind - levelCount) * cells, cells);
}

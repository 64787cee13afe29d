using System.Runtime.CompilerServices;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Timing;

/// <summary>
/// The matrix of each symbol: the chance to go from node to node through a bin, and to have it read as that level. It is the sum,
/// over the classes of the bin's mean, of their matrices times their chance of that reading. A missing bin has their plain sum.
/// </summary>
/// <param name="outputs">Of a <see cref="FrameSeriesPlan"/>, as [output, from, to].</param>
/// <param name="nodeLevels">Each node's level.</param>
/// <param name="reading">One molecule's.</param>
internal sealed class SymbolMatrices(double[] outputs, int[] nodeLevels, ReadingChances reading)
{
    private readonly int n = nodeLevels.Length;
    private readonly int levelCount = reading.Chances.Length / reading.ClassCount;

    /// <summary>The output whose bins lie on the level of their last node: those that never leave it, or every instant.</summary>
    private int OnLevel => reading.ClassCount > levelCount ? FrameSeriesPlan.Stay : FrameSeriesPlan.Whole;

    /// <summary>[symbol, from, to].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Matrices()
    {
        int cells = n * n;
        double[] matrices = new double[(levelCount + 1) * cells];
        ReadOnlySpan<double> onLevel = outputs.AsSpan(OnLevel * cells, cells);
        for (int read = 0; read < levelCount; read++)
        {
            Span<double> matrix = matrices.AsSpan((read + 1) * cells, cells);
            for (int to = 0; to < n; to++)
            {
                double chance = reading.Chances[(nodeLevels[to] * levelCount) + read];
                for (int cell = to; cell < cells; cell += n)
                {
                    matrix[cell] = onLevel[cell] * chance;
                }
            }

            for (int kind = levelCount; kind < reading.ClassCount; kind++)
            {
                DoubleRows.AddScaled(matrix, Part(outputs, kind), reading.Chances[(kind * levelCount) + read]);
            }

            DoubleRows.AddScaled(matrices.AsSpan(0, cells), matrix, 1);
        }

        // A series in single precision loses a little of each row, which would add up over a long recording.
        for (int row = 0; row < cells; row += n)
        {
            double correction = 1 / RowMath.Sum(matrices.AsSpan(row, n));
            for (int start = row; start < matrices.Length; start += cells)
            {
                for (int cell = start; cell < start + n; cell++)
                {
                    matrices[cell] *= correction;
                }
            }
        }

        return matrices;
    }

    /// <summary>From the slopes of ln L in <see cref="Matrices"/>, adds to those in the outputs, and returns those in the chances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] TakeBack(double[] matrixSlopes, double[] outputSlopes)
    {
        int cells = n * n;
        double[] chanceSlopes = new double[reading.Chances.Length];
        for (int read = 0; read < levelCount; read++)
        {
            Span<double> slopes = matrixSlopes.AsSpan((read + 1) * cells, cells);
            DoubleRows.AddScaled(slopes, matrixSlopes.AsSpan(0, cells), 1);
            for (int to = 0; to < n; to++)
            {
                int chance = (nodeLevels[to] * levelCount) + read;
                for (int cell = to; cell < cells; cell += n)
                {
                    outputSlopes[(OnLevel * cells) + cell] += slopes[cell] * reading.Chances[chance];
                    chanceSlopes[chance] += slopes[cell] * outputs[(OnLevel * cells) + cell];
                }
            }

            for (int kind = levelCount; kind < reading.ClassCount; kind++)
            {
                int chance = (kind * levelCount) + read;
                DoubleRows.AddScaled(Part(outputSlopes, kind), slopes, reading.Chances[chance]);
                chanceSlopes[chance] = DoubleRows.Dot(slopes, Part(outputs, kind));
            }
        }

        return chanceSlopes;
    }

    private Span<double> Part(double[] all, int kind) => all.AsSpan((FrameSeriesPlan.FirstBin + kind - levelCount) * n * n, n * n);
}

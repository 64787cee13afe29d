using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Symbols;

/// <summary>
/// The forward-backward algorithm for a chain with one matrix for each symbol. The lanes, which hold doubles, run along a row.
/// </summary>
internal sealed unsafe class SymbolChain<TV> where TV : unmanaged, ILanes<TV>
{
    // No node is ever quite lost, and no product becomes subnormal.
    private const double Floor = 1e-120;

    // A forward vector is scaled up once its sum falls under this.
    private const double Small = 1e-20;

    private readonly PackedSymbols symbols;
    private readonly Scratch scratch;
    private readonly int n, rowVectors, rowLength, matrixLength;

    // Each is [symbol, row, column].
    private readonly double* matrices, transposes, slopes;

    /// <param name="symbols">The sequence.</param>
    /// <param name="nodeCount">The size of a matrix.</param>
    /// <param name="scratch">Holds the matrices and every step's forward vector.</param>
    public SymbolChain(PackedSymbols symbols, int nodeCount, Scratch scratch)
    {
        (this.symbols, n, this.scratch) = (symbols, nodeCount, scratch);
        rowVectors = (n + TV.Count - 1) / TV.Count;
        rowLength = rowVectors * TV.Count;
        matrixLength = n * rowLength;
        matrices = scratch.TakeCleared<double>(symbols.SymbolCount * matrixLength);
        transposes = scratch.TakeCleared<double>(symbols.SymbolCount * matrixLength);
        slopes = scratch.TakeCleared<double>(symbols.SymbolCount * matrixLength);
    }

    /// <summary>Returns ln L.</summary>
    /// <param name="alphabet">[symbol, from, to].</param>
    /// <param name="first">The chance of each node before the first symbol.</param>
    /// <param name="alphabetSlopes">Gets the slope of ln L in each cell of <paramref name="alphabet"/>.</param>
    /// <param name="firstSlopes">Gets its slope in <paramref name="first"/>.</param>
    [MethodImpl(AggressiveOptimization)]
    public double Run(ReadOnlySpan<double> alphabet, ReadOnlySpan<double> first, Span<double> alphabetSlopes, Span<double> firstSlopes)
    {
        for (int row = 0; row < symbols.AlphabetSize * n; row++)
        {
            alphabet.Slice(row * n, n).CopyTo(new(matrices + (row * rowLength), n));
        }

        double* sizes = scratch.Take<double>(symbols.SymbolCount);
        double* logScales = scratch.TakeCleared<double>(symbols.SymbolCount);
        MultiplyPairs(sizes, logScales);

        double* forwards = scratch.Take<double>((symbols.Sequence.Length + 1L) * rowLength);
        double* factors = scratch.Take<double>(symbols.Sequence.Length);
        first.CopyTo(new(forwards, n));
        (double logScale, double lastSum) = Forward(forwards, factors, logScales);
        Backward(forwards, factors, lastSum, firstSlopes);

        SplitPairs(sizes);
        for (int row = 0; row < symbols.AlphabetSize * n; row++)
        {
            new Span<double>(slopes + (row * rowLength), n).CopyTo(alphabetSlopes[(row * n)..]);
        }

        return logScale + Math.Log(lastSum);
    }

    /// <summary>Each product is divided by its size, whose logarithm is kept.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void MultiplyPairs(double* sizes, double* logScales)
    {
        for (int symbol = 0; symbol < symbols.SymbolCount; symbol++)
        {
            double* product = matrices + (symbol * matrixLength);
            if (symbol >= symbols.AlphabetSize)
            {
                (int left, int right) = symbols.Pairs[symbol - symbols.AlphabetSize];
                TV total = default;
                for (int row = 0; row < matrixLength; row += rowLength)
                {
                    total += Multiply(matrices + (left * matrixLength) + row, matrices + (right * matrixLength), product + row);
                }

                sizes[symbol] = Lanes.Sum(total);
                logScales[symbol] = logScales[left] + logScales[right] + Math.Log(sizes[symbol]);
                Scale(product, n * rowVectors, 1 / sizes[symbol]);
            }

            double* transpose = transposes + (symbol * matrixLength);
            for (int row = 0; row < n; row++)
            {
                for (int column = 0; column < n; column++)
                {
                    transpose[(column * rowLength) + row] = product[(row * rowLength) + column];
                }
            }
        }
    }

    /// <summary>The adjoint of <see cref="MultiplyPairs"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SplitPairs(double* sizes)
    {
        double* part = scratch.Take<double>(rowLength);
        for (int symbol = symbols.SymbolCount - 1; symbol >= symbols.AlphabetSize; symbol--)
        {
            (int left, int right) = symbols.Pairs[symbol - symbols.AlphabetSize];
            double* own = slopes + (symbol * matrixLength);
            var perSize = TV.Of(1 / sizes[symbol]);
            for (int row = 0; row < matrixLength; row += rowLength)
            {
                Multiply(own + row, transposes + (right * matrixLength), part);
                LaneRows.AddScaled((TV*)(slopes + (left * matrixLength) + row), (TV*)part, perSize, rowVectors);
                Multiply(transposes + (left * matrixLength) + row, own, part);
                LaneRows.AddScaled((TV*)(slopes + (right * matrixLength) + row), (TV*)part, perSize, rowVectors);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private (double LogScale, double LastSum) Forward(double* forward, double* factors, double* logScales)
    {
        double logScale = 0;
        double sum = 1;
        foreach (byte symbol in symbols.Sequence)
        {
            sum = Lanes.Sum(Multiply(forward, matrices + (symbol * matrixLength), forward + rowLength));
            forward += rowLength;
            logScale += logScales[symbol];
            *factors = 1;
            if (sum < Small)
            {
                *factors = 1 / sum;
                Scale(forward, rowVectors, *factors);
                logScale += Math.Log(sum);
                sum = 1;
            }

            factors++;
        }

        return (logScale, sum);
    }

    /// <summary>With the forward pass's own factors, a forward vector times a backward one is always 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Backward(double* forwards, double* factors, double lastSum, Span<double> firstSlopes)
    {
        byte[] sequence = symbols.Sequence;
        double* after = scratch.TakeCleared<double>(rowLength);
        double* before = scratch.Take<double>(rowLength);
        new Span<double>(after, n).Fill(1 / lastSum);
        for (int t = sequence.Length - 1; t >= 0; t--)
        {
            if (factors[t] != 1)
            {
                Scale(after, rowVectors, factors[t]);
            }

            int matrix = sequence[t] * matrixLength;
            Multiply(after, transposes + matrix, before);
            AddOuterProduct(forwards + ((long)t * rowLength), after, slopes + matrix);
            double* done = after;
            after = before;
            before = done;
        }

        new Span<double>(after, n).CopyTo(firstSlopes);
    }

    /// <summary>A row vector times a matrix. Returns the result's vectors, added up.</summary>
    [MethodImpl(AggressiveInlining)]
    private TV Multiply(double* vector, double* matrix, double* result)
    {
        (nint rows, nint width) = (n, rowVectors);
        TV total = default;
        for (nint column = 0; column < width; column++)
        {
            // Two sums halve the wait for each other's additions.
            TV* cell = (TV*)matrix + column;
            TV even = TV.Of(Floor);
            TV odd = default;
            nint row = 0;
            for (; row + 1 < rows; row += 2, cell += 2 * width)
            {
                even = TV.MulAdd(TV.Of(vector[row]), *cell, even);
                odd = TV.MulAdd(TV.Of(vector[row + 1]), cell[width], odd);
            }

            TV sum = row < rows ? TV.MulAdd(TV.Of(vector[row]), *cell, even + odd) : even + odd;
            ((TV*)result)[column] = sum;
            total += sum;
        }

        return total;
    }

    [MethodImpl(AggressiveInlining)]
    private void AddOuterProduct(double* left, double* right, double* matrix)
    {
        (nint rows, nint width) = (n, rowVectors);
        for (nint column = 0; column < width; column++)
        {
            TV factor = ((TV*)right)[column];
            TV* cell = (TV*)matrix + column;
            for (nint row = 0; row < rows; row++, cell += width)
            {
                *cell = TV.MulAdd(TV.Of(left[row]), factor, *cell);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Scale(double* values, int vectors, double factor)
    {
        for (TV* vector = (TV*)values; vector < (TV*)values + vectors; vector++)
        {
            *vector *= TV.Of(factor);
        }
    }
}

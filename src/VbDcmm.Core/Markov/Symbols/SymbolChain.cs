using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Symbols;

/// <summary>The forward-backward algorithm for a chain with one matrix for each symbol.</summary>
internal abstract class SymbolChain
{
    private const int WidestChunk = 5;

    /// <summary>The lanes hold doubles, and run along a row.</summary>
    public static SymbolChain Of<TV>(PackedSymbols symbols, int nodeCount, Scratch scratch) where TV : unmanaged, ILanes<TV>
    {
        int vectors = (nodeCount + TV.Count - 1) / TV.Count;
        int chunks = (vectors + WidestChunk - 1) / WidestChunk;
        return ((vectors + chunks - 1) / chunks) switch
        {
            1 => new SymbolChain<TV, Size1>(symbols, nodeCount, scratch),
            2 => new SymbolChain<TV, Size2>(symbols, nodeCount, scratch),
            3 => new SymbolChain<TV, Size3>(symbols, nodeCount, scratch),
            4 => new SymbolChain<TV, Size4>(symbols, nodeCount, scratch),
            _ => new SymbolChain<TV, Size5>(symbols, nodeCount, scratch),
        };
    }

    /// <summary>Returns ln L.</summary>
    /// <param name="alphabet">[symbol, from, to].</param>
    /// <param name="first">The chance of each node before the first symbol.</param>
    /// <param name="alphabetSlopes">Gets the slope of ln L in each cell of <paramref name="alphabet"/>.</param>
    /// <param name="firstSlopes">Gets its slope in <paramref name="first"/>.</param>
    public abstract double Run(ReadOnlySpan<double> alphabet, ReadOnlySpan<double> first, Span<double> alphabetSlopes, Span<double> firstSlopes);
}

/// <inheritdoc/>
internal sealed unsafe class SymbolChain<TV, TWidth> : SymbolChain where TV : unmanaged, ILanes<TV> where TWidth : ISize
{
    // The forward and backward vectors are normalised at every so-many-th place, before they can fall to the floor.
    private const int Stride = 8;

    private readonly PackedSymbols symbols;
    private readonly Scratch scratch;
    private readonly RowAlgebra<TV, TWidth> algebra;
    private readonly int n;
    private readonly nint matrixLength;

    // Each is [symbol, row, column].
    private readonly double* matrices, transposes, slopes;

    // The vectors before each symbol and after the last.
    private readonly double* forwards, backwards;

    /// <param name="symbols">The sequence.</param>
    /// <param name="nodeCount">The size of a matrix.</param>
    /// <param name="scratch">Holds the matrices and every step's vectors.</param>
    public SymbolChain(PackedSymbols symbols, int nodeCount, Scratch scratch)
    {
        (this.symbols, n, this.scratch, algebra) = (symbols, nodeCount, scratch, new(nodeCount));
        matrixLength = algebra.Rows * algebra.Length;
        matrices = scratch.Take<double>(symbols.SymbolCount * matrixLength);
        transposes = scratch.TakeCleared<double>(symbols.SymbolCount * matrixLength);
        slopes = scratch.TakeCleared<double>(symbols.SymbolCount * matrixLength);
        forwards = scratch.Take<double>((symbols.Sequence.Length + 1L) * algebra.Length);
        backwards = scratch.Take<double>((symbols.Sequence.Length + 1L) * algebra.Length);
    }

    [MethodImpl(AggressiveOptimization)]
    public override double Run(ReadOnlySpan<double> alphabet, ReadOnlySpan<double> first, Span<double> alphabetSlopes, Span<double> firstSlopes)
    {
        new Span<double>(matrices, symbols.AlphabetSize * (int)matrixLength).Clear();
        for (int row = 0; row < symbols.AlphabetSize * n; row++)
        {
            alphabet.Slice(row * n, n).CopyTo(RowOf(matrices, row));
        }

        double* sizes = scratch.Take<double>(symbols.SymbolCount);
        double logScale = MultiplyPairs(sizes);

        int steps = symbols.Sequence.Length, stops = (steps + Stride - 1) / Stride;
        double* forwardSums = scratch.Take<double>(stops), backwardSums = scratch.Take<double>(stops);
        new Span<double>(forwards, (int)algebra.Length).Clear();
        first.CopyTo(new(forwards, n));
        new Span<double>(backwards + ((long)steps * algebra.Length), (int)algebra.Length).Fill(1);
        Sweep(forwardSums, backwardSums);

        double evidence = DoubleRows.Dot(first, new(backwards, n));
        for (int node = 0; node < n; node++)
        {
            firstSlopes[node] = backwards[node] / evidence;
        }

        AddSlopes(evidence, forwardSums, backwardSums);
        SplitPairs(sizes);
        for (int row = 0; row < symbols.AlphabetSize * n; row++)
        {
            RowOf(slopes, row).CopyTo(alphabetSlopes[(row * n)..]);
        }

        return logScale + RowMath.LogProduct(new(backwardSums, stops)) + Math.Log(evidence);
    }

    [MethodImpl(AggressiveInlining)]
    private Span<double> RowOf(double* all, int row) => new(all + (row / n * matrixLength) + (row % n * algebra.Length), n);

    /// <summary>Each product is divided by its size. Returns the logarithm of what the whole sequence loses by that.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double MultiplyPairs(double* sizes)
    {
        RowAlgebra<TV, TWidth> rows = algebra;
        double logScale = 0;
        for (int symbol = 0; symbol < symbols.SymbolCount; symbol++)
        {
            double* product = matrices + (symbol * matrixLength);
            if (symbol >= symbols.AlphabetSize)
            {
                (int left, int right, int uses) = symbols.Pairs[symbol - symbols.AlphabetSize];
                for (nint row = 0; row < matrixLength; row += rows.Length)
                {
                    rows.Multiply<No>(matrices + (left * matrixLength) + row, matrices + (right * matrixLength), product + row);
                }

                sizes[symbol] = rows.Normalize(product, rows.Rows);
                logScale += uses * Math.Log(sizes[symbol]);
            }

            rows.Transpose(product, transposes + (symbol * matrixLength));
        }

        return logScale;
    }

    /// <summary>The adjoint of <see cref="MultiplyPairs"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SplitPairs(double* sizes)
    {
        RowAlgebra<TV, TWidth> rows = algebra;
        for (int symbol = symbols.SymbolCount - 1; symbol >= symbols.AlphabetSize; symbol--)
        {
            (int left, int right, _) = symbols.Pairs[symbol - symbols.AlphabetSize];
            double* own = slopes + (symbol * matrixLength);
            rows.Scale(own, rows.Rows, 1 / sizes[symbol]);
            for (nint row = 0; row < matrixLength; row += rows.Length)
            {
                rows.Multiply<Yes>(own + row, transposes + (right * matrixLength), slopes + (left * matrixLength) + row);
                rows.Multiply<Yes>(transposes + (left * matrixLength) + row, own, slopes + (right * matrixLength) + row);
            }
        }
    }

    /// <summary>Goes forward and back in one loop, since each step must wait for the one before.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Sweep(double* forwardSums, double* backwardSums)
    {
        RowAlgebra<TV, TWidth> rows = algebra;
        byte[] sequence = symbols.Sequence;
        double* forward = forwards, backward = backwards + ((long)sequence.Length * rows.Length);
        for (uint t = 0, back = (uint)sequence.Length - 1; t < sequence.Length; t++, back--)
        {
            if (t % Stride == 0)
            {
                forwardSums[t / Stride] = rows.Normalize(forward, 1);
            }

            rows.Multiply<No>(forward, matrices + (sequence[t] * matrixLength), forward += rows.Length);
            rows.Multiply<No>(backward, transposes + (sequence[back] * matrixLength), backward -= rows.Length);
            if (back % Stride == 0)
            {
                backwardSums[back / Stride] = rows.Normalize(backward, 1);
            }
        }
    }

    /// <summary>A forward vector times the backward one at its place is the evidence, but for the sums that were taken out of them.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddSlopes(double evidence, double* forwardSums, double* backwardSums)
    {
        RowAlgebra<TV, TWidth> rows = algebra;
        byte[] sequence = symbols.Sequence;
        double* forward = forwards, backward = backwards;
        var weight = TV.Of(1 / evidence);
        for (uint t = 0; t < sequence.Length; t++, forward += rows.Length)
        {
            weight = t % Stride == 0 ? weight * TV.Of(forwardSums[t / Stride] / backwardSums[t / Stride]) : weight;
            rows.AddOuterProduct(forward, backward += rows.Length, weight, slopes + (sequence[t] * matrixLength));
        }
    }
}

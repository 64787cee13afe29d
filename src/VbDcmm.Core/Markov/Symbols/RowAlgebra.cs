using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Symbols;

/// <summary>
/// Products of rows and square matrices of doubles. A row is cut into chunks of TWidth vectors, whose sums stay in registers.
/// A matrix is read two rows at a time.
/// </summary>
/// <param name="n">The size of a matrix, before it is padded with zeros.</param>
internal readonly unsafe struct RowAlgebra<TV, TWidth>(int n) where TV : unmanaged, ILanes<TV> where TWidth : ISize
{
    // No node is ever quite lost, and no product becomes subnormal.
    private const double Floor = 1e-150;

    public readonly nint Rows = n + (n % 2);

    /// <summary>The doubles in a row.</summary>
    public readonly nint Length = (n + ChunkLength - 1) / ChunkLength * ChunkLength;

    private static int ChunkLength { [MethodImpl(AggressiveInlining)] get => TWidth.Value * TV.Count; }

    /// <summary>Sets the result to a row times a matrix, or adds that to it.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Multiply<TAdds>(double* row, double* matrix, double* result) where TAdds : IFlag
    {
        double* last = result + Length;
        do
        {
            // Two sums halve the wait for each other's additions.
            Chunk even = TAdds.IsSet ? Chunk.Read((TV*)result) : Chunk.Of(TV.Of(Floor)), odd = default;
            double* cells = matrix, factors = row, end = row + Rows;
            do
            {
                even.AddScaled((TV*)cells, TV.Of(factors[0]));
                odd.AddScaled((TV*)(cells + Length), TV.Of(factors[1]));
                cells += 2 * Length;
            }
            while ((factors += 2) < end);
            (even + odd).Write((TV*)result);
            matrix += ChunkLength;
        }
        while ((result += ChunkLength) < last);
    }

    [MethodImpl(AggressiveInlining)]
    public void AddOuterProduct(double* left, double* right, TV scale, double* matrix)
    {
        double* last = right + Length;
        do
        {
            Chunk scaled = default;
            scaled.AddScaled((TV*)right, scale);
            double* cells = matrix, factors = left, end = left + Rows;
            do
            {
                scaled.AddTo((TV*)cells, TV.Of(factors[0]));
                scaled.AddTo((TV*)(cells + Length), TV.Of(factors[1]));
                cells += 2 * Length;
            }
            while ((factors += 2) < end);
            matrix += ChunkLength;
        }
        while ((right += ChunkLength) < last);
    }

    [MethodImpl(AggressiveInlining)]
    public void Transpose(double* matrix, double* transpose)
    {
        for (double* last = transpose + Rows; transpose < last; transpose += 2, matrix += 2 * Length)
        {
            for (double* from = matrix, end = matrix + Rows, to = transpose; from < end; from++, to += Length)
            {
                (to[0], to[1]) = (from[0], from[Length]);
            }
        }
    }

    /// <summary>Divides some rows by their sum, and returns it.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Normalize(double* values, nint rows)
    {
        TV total = default;
        for (TV* vector = (TV*)values, end = (TV*)(values + (rows * Length)); vector < end; vector++)
        {
            total += *vector;
        }

        double sum = Lanes.Sum(total);
        Scale(values, rows, 1 / sum);
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    public void Scale(double* values, nint rows, double factor)
    {
        for (TV* vector = (TV*)values, end = (TV*)(values + (rows * Length)); vector < end; vector++)
        {
            *vector *= TV.Of(factor);
        }
    }

    private struct Chunk
    {
        private TV s0, s1, s2, s3, s4;

        [MethodImpl(AggressiveInlining)]
        public static Chunk operator +(Chunk a, Chunk b) => new() { s0 = a.s0 + b.s0, s1 = a.s1 + b.s1, s2 = a.s2 + b.s2, s3 = a.s3 + b.s3, s4 = a.s4 + b.s4 };

        [MethodImpl(AggressiveInlining)]
        public static Chunk Of(TV value) => new() { s0 = value, s1 = value, s2 = value, s3 = value, s4 = value };

        [MethodImpl(AggressiveInlining)]
        public static Chunk Read(TV* cells) => new()
        {
            s0 = cells[0],
            s1 = TWidth.Value > 1 ? cells[1] : default,
            s2 = TWidth.Value > 2 ? cells[2] : default,
            s3 = TWidth.Value > 3 ? cells[3] : default,
            s4 = TWidth.Value > 4 ? cells[4] : default,
        };

        [MethodImpl(AggressiveInlining)]
        public void AddScaled(TV* cells, TV factor)
        {
            s0 = TV.MulAdd(factor, cells, s0);
            s1 = TWidth.Value > 1 ? TV.MulAdd(factor, cells + 1, s1) : s1;
            s2 = TWidth.Value > 2 ? TV.MulAdd(factor, cells + 2, s2) : s2;
            s3 = TWidth.Value > 3 ? TV.MulAdd(factor, cells + 3, s3) : s3;
            s4 = TWidth.Value > 4 ? TV.MulAdd(factor, cells + 4, s4) : s4;
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void AddTo(TV* cells, TV factor)
        {
            Chunk sums = Read(cells);
            sums.s0 = TV.MulAdd(factor, s0, sums.s0);
            sums.s1 = TV.MulAdd(factor, s1, sums.s1);
            sums.s2 = TV.MulAdd(factor, s2, sums.s2);
            sums.s3 = TV.MulAdd(factor, s3, sums.s3);
            sums.s4 = TV.MulAdd(factor, s4, sums.s4);
            sums.Write(cells);
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void Write(TV* cells)
        {
            cells[0] = s0;
            WriteAt(cells, 1, s1);
            WriteAt(cells, 2, s2);
            WriteAt(cells, 3, s3);
            WriteAt(cells, 4, s4);
        }

        [MethodImpl(AggressiveInlining)]
        private static void WriteAt(TV* cells, int place, TV value)
        {
            if (place < TWidth.Value)
            {
                cells[place] = value;
            }
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Numerics;

/// <summary>
/// A small dense matrix in row order, padded with zeros to whole vectors, and the slope of some objective in each of its cells.
/// </summary>
internal sealed unsafe class TapedMatrix
{
    private const int RowBlock = 4, ColumnBlock = 8;

    private readonly double* cells;
    private readonly int length;
    private TapedMatrix? slope;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TapedMatrix(int rows, int columns)
    {
        (Rows, Columns, Stride) = (rows, columns, RoundUp(columns, ColumnBlock));
        length = RoundUp(rows, RowBlock) * Stride;
        cells = MatrixPool.Zeros(length);
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public Span<double> Cells => new(cells, length);

    /// <summary>A constant's slope is never worked out.</summary>
    public bool IsConstant { get; private init; }

    public TapedMatrix Slope => slope ??= new(Rows, Columns);

    public ref double this[int row, int column] => ref Cells[(row * Stride) + column];

    public static TapedMatrix Of(int rows, int columns, Func<int, int, double> cell, bool isConstant = true)
    {
        var matrix = new TapedMatrix(rows, columns) { IsConstant = isConstant };
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                matrix[row, column] = cell(row, column);
            }
        }

        return matrix;
    }

    /// <summary>The largest sum of a row's absolute values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Norm()
    {
        double largest = 0;
        for (int row = 0; row < Rows; row++)
        {
            double sum = 0;
            foreach (double cell in Cells.Slice(row * Stride, Columns))
            {
                sum += Math.Abs(cell);
            }

            largest = Math.Max(largest, sum);
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TapedMatrix Transposed()
    {
        var result = new TapedMatrix(Columns, Rows);
        nint stride = Stride, turnedStride = result.Stride;
        for (int row = 0; row < Rows; row += RowBlock)
        {
            double* from = cells + (row * stride), to = result.cells + row;
            for (double* end = from + Columns; from < end; from++, to += turnedStride)
            {
                (to[0], to[1], to[2], to[3]) = (from[0], from[stride], from[2 * stride], from[3 * stride]);
            }
        }

        return result;
    }

    /// <summary>Adds a multiple of a matrix of the same shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(TapedMatrix other, double factor)
    {
        Span<Vector<double>> target = MemoryMarshal.Cast<double, Vector<double>>(Cells);
        ReadOnlySpan<Vector<double>> source = MemoryMarshal.Cast<double, Vector<double>>(other.Cells);
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary>Adds a multiple of one row to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(int target, int source, double factor)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(Cells.Slice(target * Stride, Stride));
        Span<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(Cells.Slice(source * Stride, Stride));
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += from[i] * factor;
        }
    }

    /// <summary>Adds factor x left x right, or the same with the transpose of left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(TapedMatrix left, TapedMatrix right, double factor = 1, bool transposeLeft = false)
    {
        (int across, int along) = transposeLeft ? (1, left.Stride) : (left.Stride, 1);
        switch (Lanes.Width)
        {
            case 512:
                AddProduct<Lanes512<double>>(left, across, along, right, factor);
                break;
            case 256:
                AddProduct<Lanes256<double>>(left, across, along, right, factor);
                break;
            default:
                AddProduct<Lanes128<double>>(left, across, along, right, factor);
                break;
        }
    }

    /// <summary>Adds factor x left x the transpose of right.</summary>
    public void AddProductWithTranspose(TapedMatrix left, TapedMatrix right, double factor)
    {
        TapedMatrix transposed = right.Transposed();
        AddProduct(left, transposed, factor);
        MatrixPool.TakeBack(transposed.cells);
    }

    private static int RoundUp(int count, int block) => (count + block - 1) / block * block;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddProduct<TV>(TapedMatrix left, nint across, nint along, TapedMatrix right, double factor)
        where TV : unmanaged, ILanes<TV>
    {
        TV scale = TV.Of(factor);
        nint stride = Stride, depth = right.Rows;
        for (int row = 0; row < Rows; row += RowBlock)
        {
            // Three vectors at once make twelve sums, which hides the latency of each.
            int column = 0;
            for (; column + (2 * TV.Count) < Columns; column += 3 * TV.Count)
            {
                Sums<TV> first = default, second = default, third = default;
                double* a = left.cells + (row * across), b = right.cells + column, c = cells + (row * stride) + column;
                for (nint k = 0; k < depth; k++, a += along, b += stride)
                {
                    TV a0 = TV.Of(a[0]), a1 = TV.Of(a[across]), a2 = TV.Of(a[2 * across]), a3 = TV.Of(a[3 * across]);
                    first.Add(a0, a1, a2, a3, ((TV*)b)[0]);
                    second.Add(a0, a1, a2, a3, ((TV*)b)[1]);
                    third.Add(a0, a1, a2, a3, ((TV*)b)[2]);
                }

                first.AddTo(c, stride, scale);
                second.AddTo(c + TV.Count, stride, scale);
                third.AddTo(c + (2 * TV.Count), stride, scale);
            }

            for (; column < Columns; column += TV.Count)
            {
                Sums<TV> sums = default;
                double* a = left.cells + (row * across), b = right.cells + column;
                for (nint k = 0; k < depth; k++, a += along, b += stride)
                {
                    sums.Add(TV.Of(a[0]), TV.Of(a[across]), TV.Of(a[2 * across]), TV.Of(a[3 * across]), *(TV*)b);
                }

                sums.AddTo(cells + (row * stride) + column, stride, scale);
            }
        }
    }

    /// <summary>One vector of each row of a block of a product.</summary>
    private struct Sums<TV> where TV : unmanaged, ILanes<TV>
    {
        private TV sum0, sum1, sum2, sum3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TV a0, TV a1, TV a2, TV a3, TV b)
        {
            sum0 = TV.MulAdd(a0, b, sum0);
            sum1 = TV.MulAdd(a1, b, sum1);
            sum2 = TV.MulAdd(a2, b, sum2);
            sum3 = TV.MulAdd(a3, b, sum3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(double* c, nint stride, TV scale)
        {
            *(TV*)c = TV.MulAdd(scale, sum0, *(TV*)c);
            *(TV*)(c + stride) = TV.MulAdd(scale, sum1, *(TV*)(c + stride));
            *(TV*)(c + (2 * stride)) = TV.MulAdd(scale, sum2, *(TV*)(c + (2 * stride)));
            *(TV*)(c + (3 * stride)) = TV.MulAdd(scale, sum3, *(TV*)(c + (3 * stride)));
        }
    }
}

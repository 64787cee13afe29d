using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Numerics;

/// <summary>A small dense matrix in row order, padded with zeros to whole vectors, and the slope of some objective in each of its cells.</summary>
internal sealed class TapedMatrix
{
    private const int RowBlock = 4, ColumnBlock = 8;

    private TapedMatrix? slope;

    public TapedMatrix(int rows, int columns)
    {
        (Rows, Columns, Stride) = (rows, columns, RoundUp(columns, ColumnBlock));
        Cells = MatrixPool.Zeros(RoundUp(rows, RowBlock) * Stride);
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public double[] Cells { get; }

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
            foreach (double cell in Cells.AsSpan(row * Stride, Columns))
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
        for (int row = 0; row < Rows; row++)
        {
            ReadOnlySpan<double> cells = Cells.AsSpan(row * Stride, Columns);
            for (int column = 0, at = row; column < cells.Length; column++, at += result.Stride)
            {
                result.Cells[at] = cells[column];
            }
        }

        return result;
    }

    /// <summary>Adds a multiple of a matrix of the same shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(TapedMatrix other, double factor)
    {
        Span<System.Numerics.Vector<double>> target = MemoryMarshal.Cast<double, System.Numerics.Vector<double>>(Cells.AsSpan());
        ReadOnlySpan<System.Numerics.Vector<double>> source = MemoryMarshal.Cast<double, System.Numerics.Vector<double>>(other.Cells.AsSpan());
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary>Adds factor x left x right, or the same with the transpose of left.</summary>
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

    private static int RoundUp(int count, int block) => (count + block - 1) / block * block;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void AddProduct<TV>(TapedMatrix left, int across, int along, TapedMatrix right, double factor) where TV : unmanaged, ILanes<TV>
    {
        TV scale = TV.Of(factor);
        int stride = Stride, depth = right.Rows;
        fixed (double* leftCells = left.Cells, rightCells = right.Cells, cells = Cells)
        {
            for (int row = 0; row < Rows; row += RowBlock)
            {
                for (int column = 0; column < Columns; column += TV.Count)
                {
                    TV sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                    double* a = leftCells + (row * across), b = rightCells + column;
                    for (int k = 0; k < depth; k++, a += along, b += stride)
                    {
                        TV lanes = *(TV*)b;
                        sum0 = TV.MulAdd(TV.Of(a[0]), lanes, sum0);
                        sum1 = TV.MulAdd(TV.Of(a[across]), lanes, sum1);
                        sum2 = TV.MulAdd(TV.Of(a[2 * across]), lanes, sum2);
                        sum3 = TV.MulAdd(TV.Of(a[3 * across]), lanes, sum3);
                    }

                    double* c = cells + (row * stride) + column;
                    *(TV*)c = TV.MulAdd(scale, sum0, *(TV*)c);
                    *(TV*)(c + stride) = TV.MulAdd(scale, sum1, *(TV*)(c + stride));
                    *(TV*)(c + (2 * stride)) = TV.MulAdd(scale, sum2, *(TV*)(c + (2 * stride)));
                    *(TV*)(c + (3 * stride)) = TV.MulAdd(scale, sum3, *(TV*)(c + (3 * stride)));
                }
            }
        }
    }
}

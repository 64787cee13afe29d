using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Dwells;

/// <summary>A small matrix at each point of the <see cref="TimeGrid"/>, packed for interpolation, and the slope of ln L in each.</summary>
internal sealed class DwellTable
{
    private readonly TapedMatrix[] pieces;
    private readonly int firstColumn;
    private readonly Vector<double>[] values, slopes;

    /// <param name="pieces">The matrices of each piece's points, one below the other.</param>
    /// <param name="firstColumn">The first that is taken.</param>
    /// <param name="columns">How many are taken.</param>
    public DwellTable(TapedMatrix[] pieces, int firstColumn, int columns)
    {
        (this.pieces, this.firstColumn, Rows, Columns) = (pieces, firstColumn, pieces[0].Rows / TimeGrid.Points, columns);
        Vectors = VectorsFor(Rows * columns);
        values = new Vector<double>[pieces.Length * TimeGrid.Points * Vectors];
        slopes = new Vector<double>[values.Length];
        Exchange(returnSlopes: false);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The length of one matrix.</summary>
    public int Vectors { get; }

    public static int VectorsFor(int cells) => (cells + Vector<double>.Count - 1) / Vector<double>.Count;

    /// <summary>Writes the matrix at one time, in row order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(in Stencil stencil, Span<Vector<double>> matrix)
    {
        nint step = Vectors;
        ref Vector<double> point = ref MemoryMarshal.GetReference(values.AsSpan(stencil.First * Vectors, Stencil.Width * Vectors));
        for (int v = 0; v < step; v++, point = ref Unsafe.Add(ref point, 1))
        {
            matrix[v] = (point * stencil.Weight[0]) + (Unsafe.Add(ref point, step) * stencil.Weight[1])
                + ((Unsafe.Add(ref point, 2 * step) * stencil.Weight[2]) + (Unsafe.Add(ref point, 3 * step) * stencil.Weight[3]))
                + ((Unsafe.Add(ref point, 4 * step) * stencil.Weight[4]) + (Unsafe.Add(ref point, 5 * step) * stencil.Weight[5]));
        }
    }

    /// <summary>Takes the slope in the matrix at one time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSlope(in Stencil stencil, ReadOnlySpan<Vector<double>> slope)
    {
        nint step = Vectors;
        ref Vector<double> point = ref MemoryMarshal.GetReference(slopes.AsSpan(stencil.First * Vectors, Stencil.Width * Vectors));
        for (int v = 0; v < step; v++, point = ref Unsafe.Add(ref point, 1))
        {
            Vector<double> lanes = slope[v];
            point += lanes * stencil.Weight[0];
            Unsafe.Add(ref point, step) += lanes * stencil.Weight[1];
            Unsafe.Add(ref point, 2 * step) += lanes * stencil.Weight[2];
            Unsafe.Add(ref point, 3 * step) += lanes * stencil.Weight[3];
            Unsafe.Add(ref point, 4 * step) += lanes * stencil.Weight[4];
            Unsafe.Add(ref point, 5 * step) += lanes * stencil.Weight[5];
        }
    }

    /// <summary>Hands the slopes to the pieces that the table was made from.</summary>
    public void ReturnSlopes() => Exchange(returnSlopes: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(bool returnSlopes)
    {
        Span<double> packed = MemoryMarshal.Cast<Vector<double>, double>((returnSlopes ? slopes : values).AsSpan());
        for (int point = 0; point < pieces.Length * TimeGrid.Points; point++)
        {
            TapedMatrix piece = returnSlopes ? pieces[point / TimeGrid.Points].Slope : pieces[point / TimeGrid.Points];
            int at = point * Vectors * Vector<double>.Count, firstRow = point % TimeGrid.Points * Rows;
            for (int row = 0; row < Rows; row++)
            {
                for (int column = 0; column < Columns; column++, at++)
                {
                    if (returnSlopes)
                    {
                        piece[firstRow + row, firstColumn + column] += packed[at];
                    }
                    else
                    {
                        packed[at] = piece[firstRow + row, firstColumn + column];
                    }
                }
            }
        }
    }
}

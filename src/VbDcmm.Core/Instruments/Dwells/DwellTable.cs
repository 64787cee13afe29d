using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// A small matrix at each point of the <see cref="TimeGrid"/>, with rows of whole vectors, and the slope of ln L in each.
/// </summary>
internal sealed unsafe class DwellTable
{
    private readonly TapedMatrix[] pieces;
    private readonly int firstColumn, columns;
    private readonly nint pointLength;
    private readonly Vector<double>* values, slopes;

    /// <param name="pieces">The matrices of each piece's points, one below the other.</param>
    /// <param name="firstColumn">The first that is taken.</param>
    /// <param name="columns">How many are taken.</param>
    /// <param name="scratch">Must outlive the table.</param>
    public DwellTable(TapedMatrix[] pieces, int firstColumn, int columns, Scratch scratch)
    {
        (this.pieces, this.firstColumn, this.columns) = (pieces, firstColumn, columns);
        (Rows, RowVectors) = (pieces[0].Rows / TimeGrid.Points, VectorsFor(columns));
        pointLength = Rows * RowVectors;
        int length = pieces.Length * TimeGrid.Points * Rows * RowVectors;
        values = scratch.TakeCleared<Vector<double>>(2 * length);
        slopes = values + length;
        Exchange(returnSlopes: false);
    }

    public int Rows { get; }

    public int RowVectors { get; }

    public static int VectorsFor(int cells) => (cells + Vector<double>.Count - 1) / Vector<double>.Count;

    /// <summary>The matrix at one time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Place ValuesAt(in Stencil stencil) => new(values, pointLength, stencil);

    /// <summary>The slope in the matrix at one time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Place SlopesAt(in Stencil stencil) => new(slopes, pointLength, stencil);

    /// <summary>Hands the slopes to the pieces that the table was made from.</summary>
    public void ReturnSlopes() => Exchange(returnSlopes: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(bool returnSlopes)
    {
        Vector<double>* packed = returnSlopes ? slopes : values;
        foreach (TapedMatrix piece in pieces)
        {
            TapedMatrix matrix = returnSlopes ? piece.Slope : piece;
            for (int row = 0; row < matrix.Rows; row++, packed += RowVectors)
            {
                for (int column = 0; column < columns; column++)
                {
                    if (returnSlopes)
                    {
                        matrix[row, firstColumn + column] += ((double*)packed)[column];
                    }
                    else
                    {
                        ((double*)packed)[column] = matrix[row, firstColumn + column];
                    }
                }
            }
        }
    }

    /// <summary>The six points about one time, with their weights held in registers.</summary>
    public readonly struct Place
    {
        private readonly Vector<double>* first;
        private readonly nint step;
        private readonly Vector<double> w0, w1, w2, w3, w4, w5;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Place(Vector<double>* table, nint step, in Stencil stencil)
        {
            first = table + (stencil.First * step);
            this.step = step;
            (w0, w1, w2) = (new(stencil.Weight[0]), new(stencil.Weight[1]), new(stencil.Weight[2]));
            (w3, w4, w5) = (new(stencil.Weight[3]), new(stencil.Weight[4]), new(stencil.Weight[5]));
        }

        /// <summary>Interpolates one vector of the matrix.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Read(nint vector)
        {
            Vector<double>* low = first + vector, high = low + (3 * step);
            return MulAdd(w2, low[2 * step], MulAdd(w1, low[step], w0 * low[0]))
                + MulAdd(w5, high[2 * step], MulAdd(w4, high[step], w3 * high[0]));
        }

        /// <summary>Shares a slope in one vector of the matrix among the points.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(nint vector, Vector<double> slope)
        {
            Vector<double>* point = first + vector;
            *point = MulAdd(w0, slope, *point);
            point += step;
            *point = MulAdd(w1, slope, *point);
            point += step;
            *point = MulAdd(w2, slope, *point);
            point += step;
            *point = MulAdd(w3, slope, *point);
            point += step;
            *point = MulAdd(w4, slope, *point);
            point += step;
            *point = MulAdd(w5, slope, *point);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector<double> MulAdd(Vector<double> a, Vector<double> b, Vector<double> c) =>
            Fma.IsSupported && Vector<double>.Count == Vector256<double>.Count
                ? Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector()
                : (a * b) + c;
    }
}

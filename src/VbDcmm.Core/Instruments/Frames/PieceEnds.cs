using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>The forward vector before, and the backward vector after, each piece of the recordings that were cut.</summary>
internal sealed class PieceEnds
{
    // As in the kernel: no node is ever quite lost.
    private const double Floor = 1e-15;

    private readonly Dictionary<Piece, double[]> forwards = [], backwards = [];

    /// <param name="products">The product of each piece's matrices, in row order.</param>
    /// <param name="firstOf">A recording's first-node chances.</param>
    public PieceEnds(IEnumerable<(Piece Piece, double[] Product)> products, Func<int, double[]> firstOf)
    {
        foreach (IGrouping<int, (Piece Piece, double[] Product)> recording in products.GroupBy(item => item.Piece.Recording))
        {
            (Piece Piece, double[] Product)[] pieces = [.. recording.OrderBy(item => item.Piece.Start)];
            double[] forward = firstOf(recording.Key);
            double[] backward = Array.ConvertAll(forward, _ => 1.0);
            for (int index = 1; index < pieces.Length; index++)
            {
                forwards[pieces[index].Piece] = forward = Times(forward, pieces[index - 1].Product, transposed: false);
                backwards[pieces[^(index + 1)].Piece] = backward = Times(backward, pieces[^index].Product, transposed: true);
            }
        }
    }

    /// <summary>Null for a recording's first piece.</summary>
    public double[]? Before(Piece piece) => piece.Start == 0 ? null : forwards[piece];

    /// <summary>Null for a recording's last piece.</summary>
    public double[]? After(Piece piece) => piece.IsLast ? null : backwards[piece];

    private static double[] Times(double[] vector, double[] matrix, bool transposed)
    {
        int n = vector.Length;
        double[] product = new double[n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                product[j] += (vector[i] + Floor) * matrix[transposed ? (j * n) + i : (i * n) + j];
            }
        }

        RowMath.Normalize(product, product);
        return product;
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Measures how bright each level is, whatever the kinetics and the molecule's way through the focus. It finds a weight for each colour
/// that makes the light the same on all levels: the weighted count of a bin then says nothing of its colours. That is C w = N, where N has
/// each colour's photons, and C their pairs within a bin. It is exact for two levels, and for any number if one dye is simply seen better.
/// </summary>
internal static class LevelBrightness
{
    /// <summary>Levels count as equally bright unless their ratio is this many standard errors from 1.</summary>
    public const double LeastScore = 3.5;

    /// <summary>And unless it passes this. A smaller one moves no rate by more than 3%.</summary>
    public const double LeastRatio = 1.1;

    /// <summary>A background that was not measured also ties the colour to the brightness. Where there is none, the ratio must pass this.</summary>
    public const double LeastRatioWithoutBackground = 1.5;

    // The standard error comes from leaving out each of this many parts of the data in turn.
    private const int Parts = 40;

    /// <summary>Each level's brightness over that of the brightest; null if they do not clearly differ.</summary>
    /// <param name="pieces">Stretches in which all dyes are lit.</param>
    /// <param name="shares">A row for each level, with each colour's share.</param>
    /// <param name="binTime">No longer than a dwell.</param>
    public static double[]? Measure(IReadOnlyList<PhotonRecording> pieces, Matrix<double> shares, double binTime)
    {
        if (pieces.Count < Parts)
        {
            return null;
        }

        Matrix<double>[] parts = [.. pieces.Select((piece, place) => (piece, place)).GroupBy(one => one.place % Parts)
            .Select(part => Moments(part.Select(one => one.piece), shares.ColumnCount, binTime))];
        Matrix<double> all = parts.Aggregate((sum, part) => sum + part);
        Vector<double> logs = LogBrightness(all, shares);
        (int brightest, int dimmest) = (logs.MaximumIndex(), logs.MinimumIndex());
        double[] without = [.. parts.Select(part => LogBrightness(all - part, shares)).Select(others => others[brightest] - others[dimmest])];
        double error = Math.Sqrt(without.Sum(ratio => Math.Pow(ratio - without.Average(), 2)) * (Parts - 1) / Parts);
        double least = pieces.Any(piece => piece.StrayRate > 0) ? LeastRatio : LeastRatioWithoutBackground;
        bool differ = double.IsFinite(logs.Sum()) && logs[brightest] - logs[dimmest] > Math.Max(LeastScore * error, Math.Log(least));
        return differ ? [.. logs.Select(log => Math.Exp(log - logs[brightest]))] : null;
    }

    /// <summary>With fewer levels than colours, only the weights' projections on the levels can be found.</summary>
    private static Vector<double> LogBrightness(Matrix<double> moments, Matrix<double> shares)
    {
        int colours = shares.ColumnCount;
        Matrix<double> basis = shares.RowCount < colours ? shares : Matrix<double>.Build.DenseIdentity(colours);
        Matrix<double> pairs = moments.RemoveColumn(colours);
        Vector<double> weights = basis.Transpose() * (basis * pairs * basis.Transpose()).Solve(basis * moments.Column(colours));
        return -(shares * weights).PointwiseLog();
    }

    /// <summary>C, with N as a last column. The background is taken off.</summary>
    private static Matrix<double> Moments(IEnumerable<PhotonRecording> pieces, int colours, double binTime)
    {
        double[,] sums = new double[colours, colours + 1];
        double[] counts = new double[colours];
        foreach (PhotonRecording piece in pieces.Where(piece => piece.Duration > 0))
        {
            int bins = (int)Math.Clamp(Math.Round(piece.Duration / binTime), 1, piece.Length);
            double width = piece.Duration / bins, time = 0;

            // The first and last photons mark the ends, and were bound to come.
            for (int bin = 1, photon = 1; bin <= bins; bin++)
            {
                for (int colour = 0; colour < colours; colour++)
                {
                    counts[colour] = -piece.StrayRate * piece.StrayShares[colour] * width;
                }

                for (; photon < piece.Length - 1 && time + piece.Gaps[photon] <= bin * width; photon++)
                {
                    int colour = piece.Colours[photon];
                    time += piece.Gaps[photon];
                    counts[colour]++;

                    // A photon makes no pair with itself.
                    sums[colour, colour]--;
                }

                for (int colour = 0; colour < colours; colour++)
                {
                    sums[colour, colours] += counts[colour];
                    for (int other = 0; other < colours; other++)
                    {
                        sums[colour, other] += counts[colour] * counts[other];
                    }
                }
            }
        }

        return Matrix<double>.Build.DenseOfArray(sums);
    }
}

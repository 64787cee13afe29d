namespace VbDcmm.Results;

/// <summary>Continuous-time rates, per frame, from per-frame weights. Matrices are n x n, in row order.</summary>
internal static class Generator
{
    /// <summary>The nearest valid generator to <see cref="Logarithm"/>; null where that does not exist.</summary>
    public static double[]? Of(double[] weights, int n) => Logarithm(weights, n) is { } log ? Nearest(log, n) : null;

    /// <summary>The logarithm of the weights, each row taken over its sum. A row of zeros is never left.</summary>
    public static double[]? Logarithm(double[] weights, int n)
    {
        double[] probabilities = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            double sum = 0;
            for (int j = 0; j < n; j++)
            {
                sum += weights[(i * n) + j];
            }

            for (int j = 0; j < n; j++)
            {
                probabilities[(i * n) + j] = sum > 0 ? weights[(i * n) + j] / sum : i == j ? 1 : 0;
            }
        }

        return MatrixLogarithm.Of(probabilities, n);
    }

    /// <summary>Each row's least-squares projection on rates of zero or more that sum to zero (Kreinin and Sidelnikova, 2001).</summary>
    public static double[] Nearest(double[] log, int n)
    {
        double[] rates = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            // What the clipped entries give up is taken evenly from the rest, which may clip more of them.
            double shift = 0;
            for (int pass = 0; pass < n; pass++)
            {
                double sum = 0, free = 0;
                for (int j = 0; j < n; j++)
                {
                    if (j == i || log[(i * n) + j] > shift)
                    {
                        sum += log[(i * n) + j];
                        free++;
                    }
                }

                shift = Math.Max(shift, sum / free);
            }

            for (int j = 0; j < n; j++)
            {
                if (j != i)
                {
                    rates[(i * n) + j] = Math.Max(0, log[(i * n) + j] - shift);
                    rates[i * (n + 1)] -= rates[(i * n) + j];
                }
            }
        }

        return rates;
    }
}

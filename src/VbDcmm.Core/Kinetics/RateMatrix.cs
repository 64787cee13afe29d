namespace VbDcmm.Kinetics;

/// <summary>One matrix of a model, per frame, ready to become rows. Every array is n x n, in row order.</summary>
/// <param name="Numbers">The level or state of each row, counted from 1.</param>
/// <param name="Probability">The posterior mean; NaN in a row that has no data, which gives no rates.</param>
/// <param name="Events">The steps on the decoded path.</param>
/// <param name="Rate">The generator; null where none exists.</param>
/// <param name="Interval">The limits of a cell's rate, from whichever method.</param>
internal sealed record RateMatrix(int[] Numbers, double[] Probability, int[] Events, double[]? Rate, Func<int, (double Lower, double Upper)> Interval)
{
    /// <summary>A row for each off-diagonal cell.</summary>
    /// <param name="template">Gives the name, kind, state and level.</param>
    /// <param name="frameTime">Seconds per frame, if known.</param>
    public IEnumerable<KineticRate> Rows(KineticRate template, double? frameTime)
    {
        int n = Numbers.Length;
        double time = frameTime ?? 1;
        for (int cell = 0; cell < n * n; cell++)
        {
            if (cell / n == cell % n || double.IsNaN(Probability[cell]))
            {
                continue;
            }

            double rate = Rate?[cell] ?? double.NaN;
            (double lower, double upper) = Rate is null ? (rate, rate) : Interval(cell);
            yield return template with
            {
                From = Numbers[cell / n],
                To = Numbers[cell % n],
                Probability = Probability[cell],
                ApparentRate = Probability[cell] / time,
                Rate = rate / time,

                // A firm prior can hold the estimate outside what the counts alone allow.
                Lower = Math.Min(lower, rate) / time,
                Upper = Math.Max(upper, rate) / time,
                EventCount = Events[cell],
            };
        }
    }
}

namespace VbDcmm.Markov.Frames;

/// <summary>One row of a matrix of the series: Weight times the same row of Carried, plus StepWeight times that row of U times Stepped.</summary>
/// <param name="Row">The row.</param>
/// <param name="Target">The matrix that is written.</param>
/// <param name="Carried">A matrix.</param>
/// <param name="Weight">0 if nothing is carried.</param>
/// <param name="Stepped">A matrix.</param>
/// <param name="StepWeight">0 if no step is taken.</param>
/// <param name="StaysOnLevel">Whether steps that change the level are left out of U.</param>
internal readonly record struct RowRecurrence(int Row, int Target, int Carried, double Weight, int Stepped, double StepWeight, bool StaysOnLevel = false);

/// <summary>A matrix of the series, and its weight in each of a run of outputs.</summary>
internal sealed record SeriesTerm(int Matrix, int FirstOutput, double[] Weights);

/// <summary>All that belongs to one number of events in a frame.</summary>
internal sealed record SeriesOrder(RowRecurrence[] Rows, SeriesTerm[] Terms, int MatrixCount);

/// <summary>
/// The recurrences that give a frame's matrices by uniformisation: a frame holds a Poisson number of events, each a step of
/// U = I + Q / rate. The distribution of the frame's mean signal is exact, by Sericola's Bernstein recurrence (Stochastic Models
/// 16:479, 2000). Output 0 is exp(Q). With levels, output 1 is the part that never leaves its level, and the rest are the
/// bins of the mean, gap by gap.
/// </summary>
/// <param name="nodeLevels">The level of each node.</param>
/// <param name="positions">The levels' rising means; empty if only exp(Q) is wanted.</param>
/// <param name="binsPerGap">The equal bins between two neighbouring levels.</param>
internal sealed class FrameSeriesPlan(int[] nodeLevels, double[] positions, int binsPerGap)
{
    public const int Whole = 0, Stay = 1, FirstBin = 2;

    /// <summary>The matrix that holds the identity.</summary>
    public const int Identity = 0;

    private readonly List<SeriesOrder> orders = [];

    // The Bernstein polynomials of the latest order, at each edge of the bins.
    private double[][] bernstein = [];

    public int[] NodeLevels => nodeLevels;

    public int OutputCount => IsAveraged ? FirstBin + (Gaps * binsPerGap) : 1;

    public bool IsAveraged => positions.Length > 0;

    private int Gaps => Math.Max(0, positions.Length - 1);

    /// <summary>The orders from 0 events up.</summary>
    public SeriesOrder[] Orders(int count)
    {
        lock (orders)
        {
            while (orders.Count < count)
            {
                orders.Add(Next(orders.Count));
            }

            return [.. orders.Take(count)];
        }
    }

    // Each order stores U^m, its part that stays, and then Sericola's coefficients for each gap.
    private int Power(int events) => events == 0 ? Identity : orders[events - 1].MatrixCount;

    private int Staying(int events) => events == 0 ? Identity : Power(events) + 1;

    private int Coefficient(int events, int gap, int k) => Power(events) + 2 + (gap * (events + 1)) + k;

    private SeriesOrder Next(int events)
    {
        List<RowRecurrence> rows = [];
        List<SeriesTerm> terms = [new(Power(events), Whole, [1])];
        for (int row = 0; row < nodeLevels.Length && events > 0; row++)
        {
            rows.Add(new(row, Power(events), Identity, 0, Power(events - 1), 1));
        }

        if (!IsAveraged)
        {
            return new([.. rows], [.. terms], Power(events) + 1);
        }

        terms.Add(new(Staying(events), Stay, [1]));
        for (int row = 0; row < nodeLevels.Length; row++)
        {
            if (events > 0)
            {
                rows.Add(new(row, Staying(events), Identity, 0, Staying(events - 1), 1, StaysOnLevel: true));
            }

            rows.AddRange(GapsBelow(events, row));
            rows.AddRange(GapsAbove(events, row));
        }

        RaiseBernstein(events);
        for (int k = 0; k <= events && events > 0; k++)
        {
            double[] masses = [.. Enumerable.Range(0, binsPerGap).Select(bin => bernstein[bin][k] - bernstein[bin + 1][k])];
            terms.AddRange(Enumerable.Range(0, Gaps).Select(gap => new SeriesTerm(Coefficient(events, gap, k), FirstBin + (gap * binsPerGap), masses)));
        }

        return new([.. rows], [.. terms], Coefficient(events, Gaps, 0));
    }

    /// <summary>The gaps under the row's own level, upward from the certainty that the mean is over the lowest level.</summary>
    private IEnumerable<RowRecurrence> GapsBelow(int events, int row)
    {
        double own = positions[nodeLevels[row]];
        for (int gap = 0; gap < nodeLevels[row]; gap++)
        {
            double carry = (own - positions[gap + 1]) / (own - positions[gap]);
            yield return new(row, Coefficient(events, gap, 0), gap == 0 ? Power(events) : Coefficient(events, gap - 1, events), 1, Identity, 0);
            for (int k = 1; k <= events; k++)
            {
                yield return new(row, Coefficient(events, gap, k), Coefficient(events, gap, k - 1), carry, Coefficient(events - 1, gap, k - 1), 1 - carry);
            }
        }
    }

    /// <summary>The gaps over it, downward from the certainty that the mean is not over the highest.</summary>
    private IEnumerable<RowRecurrence> GapsAbove(int events, int row)
    {
        double own = positions[nodeLevels[row]];
        for (int gap = Gaps - 1; gap >= nodeLevels[row]; gap--)
        {
            double carry = (positions[gap] - own) / (positions[gap + 1] - own);
            bool highest = gap == Gaps - 1;
            yield return new(row, Coefficient(events, gap, events), highest ? Identity : Coefficient(events, gap + 1, 0), highest ? 0 : 1, Identity, 0);
            for (int k = events - 1; k >= 0; k--)
            {
                yield return new(row, Coefficient(events, gap, k), Coefficient(events, gap, k + 1), carry, Coefficient(events - 1, gap, k), 1 - carry);
            }
        }
    }

    private void RaiseBernstein(int degree)
    {
        double[][] lower = bernstein;
        bernstein = new double[binsPerGap + 1][];
        for (int edge = 0; edge <= binsPerGap; edge++)
        {
            double x = (double)edge / binsPerGap;
            bernstein[edge] = new double[degree + 1];
            for (int k = 0; k <= degree; k++)
            {
                bernstein[edge][k] = degree == 0 ? 1 : (k < degree ? (1 - x) * lower[edge][k] : 0) + (k > 0 ? x * lower[edge][k - 1] : 0);
            }
        }
    }
}

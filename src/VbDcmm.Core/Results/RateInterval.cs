using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace VbDcmm.Results;

/// <summary>
/// The rates, per frame, when each row of probabilities is Dirichlet, with no random draws. Such a row is independent gamma
/// variables over their sum. A quantile is the rate where those have moved so many standard deviations, together, in the direction
/// that changes it most (the first-order reliability method), so it follows the logarithm's curve and may be infinite.
/// </summary>
internal sealed class RateInterval
{
    /// <summary>Jeffreys's prior: what to add to each count for limits that rest on the data alone.</summary>
    public const double NeutralWeight = 0.5;

    public const double Tail = 0.025, Deviations = 1.959963984540054;

    // Negative rates further below the centre than this hold a thousandth of the posterior, and are ignored.
    private const double FarBelow = -3;

    private const double FarAbove = 1e4;
    private const int Bisections = 16;

    private readonly int n;

    // Entry 2c is cell c moved down to its own limit, and 2c + 1 is it moved up.
    private readonly double[] limitRoots;
    private readonly double[] centreRoots;
    private readonly double[][] effects;

    /// <param name="weights">The Dirichlet weights, n x n. A row of zeros is never left.</param>
    /// <param name="n">The matrix's size.</param>
    /// <param name="centreOnMedian">Whether the gamma variables start from their medians, and not their means.</param>
    public RateInterval(double[] weights, int n, bool centreOnMedian = false)
    {
        this.n = n;
        limitRoots = [.. weights.SelectMany(weight => new[] { Root(weight, Tail), Root(weight, 1 - Tail) })];
        centreRoots = Array.ConvertAll(weights, weight => centreOnMedian ? Root(weight, 0.5) : Math.Cbrt(weight));
        double[] centre = Array.ConvertAll(centreRoots, root => root * root * root);
        Logarithm = Generator.Logarithm(centre, n);
        effects = Logarithm is null ? [] : [.. Enumerable.Range(0, limitRoots.Length).Select(move => Effect(move, centre, Logarithm))];
    }

    /// <summary>The logarithm at the centre, whose rates may be negative; null where there is none.</summary>
    public double[]? Logarithm { get; }

    /// <summary>
    /// One off-diagonal rate. With three or more rows, probabilities may have a logarithm with negative rates, which no
    /// molecule can have. The posterior is then taken given that this rate is positive, and the estimate is the median of that.
    /// </summary>
    public Bounded Estimate(int cell)
    {
        if (Logarithm is null)
        {
            return Bounded.Unknown;
        }

        Func<double, double[]> path = Path(cell);
        double RateAt(double deviations) =>
            Generator.Logarithm(path(deviations), n)?[cell] ?? (deviations < 0 ? 0 : double.PositiveInfinity);
        if (n == 2 || RateAt(FarBelow) > 0)
        {
            return new(Logarithm[cell], RateAt(-Deviations), RateAt(Deviations));
        }

        double zero = Crossing(RateAt);
        var given = new Bounded(RateAt(Beyond(zero, 0.5)), RateAt(Beyond(zero, Tail)), RateAt(Beyond(zero, 1 - Tail)));
        return given.Lower > 0 && given.Lower < given.Value && given.Value < given.Upper ? given : Bounded.Unknown;
    }

    /// <summary>The sum of a row's <see cref="Estimate"/>s, with the relative limits of the row's diagonal.</summary>
    public Bounded ExitEstimate(int row)
    {
        double sum = Enumerable.Range(0, n).Sum(to => to == row ? 0 : Estimate((row * n) + to).Value);
        int cell = row * (n + 1);
        if (Logarithm is null)
        {
            return Bounded.Unknown;
        }

        Func<double, double[]> path = Path(cell);
        double lower = Generator.Logarithm(path(Deviations), n)?[cell] / Logarithm[cell] ?? 0;
        double upper = Generator.Logarithm(path(-Deviations), n)?[cell] / Logarithm[cell] ?? double.PositiveInfinity;
        return new Bounded(1, lower, upper) * sum;
    }

    /// <summary>The limits of one off-diagonal cell of the nearest valid generator.</summary>
    public (double Lower, double Upper) Of(int cell) =>
        Logarithm is null ? (0, double.PositiveInfinity) : (Limit(cell, -1) ?? 0, Limit(cell, 1) ?? double.PositiveInfinity);

    /// <summary>The limits of one row's total rate of exit in the nearest valid generator.</summary>
    public (double Lower, double Upper) OfExit(int row) =>
        Logarithm is null ? (0, double.PositiveInfinity) : (-Limit(row * (n + 1), 1) ?? 0, -Limit(row * (n + 1), -1) ?? double.PositiveInfinity);

    // The cube root of a gamma variable is close to normal (Wilson and Hilferty, 1931), so moves are straight in it.
    private static double Root(double shape, double probability) => shape switch
    {
        <= 0 => 0,
        < 30 => Math.Cbrt(SpecialFunctions.GammaLowerRegularizedInv(shape, probability)),
        _ => Math.Cbrt(shape) * (1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, probability) / (3 * Math.Sqrt(shape)))),
    };

    /// <summary>The deviations at which a rising rate has just become positive.</summary>
    private static double Crossing(Func<double, double> rateAt)
    {
        double below = FarBelow, above = 0;
        while (rateAt(above) <= 0 && above < FarAbove)
        {
            (below, above) = (above, (2 * above) + 1);
        }

        // Far out, the normal tail beyond the crossing is narrow, so the crossing must be known better.
        for (int step = 0; step < Bisections + (2 * Math.Log2(1 + Math.Abs(above))); step++)
        {
            double middle = (below + above) / 2;
            (below, above) = rateAt(middle) > 0 ? (below, middle) : (middle, above);
        }

        return above;
    }

    /// <summary>A quantile of the standard normal, given that it exceeds <paramref name="least"/>. A far tail is exponential.</summary>
    private static double Beyond(double least, double probability) => least < 20
        ? -Normal.InvCDF(0, 1, (1 - probability) * Normal.CDF(0, 1, -least))
        : least - (Math.Log(1 - probability) / least);

    /// <summary>A weight that has gone this share of the way to a limit. Past the lower one it falls geometrically, so it stays positive.</summary>
    private double Moved(int move, double share)
    {
        double centre = centreRoots[move / 2], limit = limitRoots[move];
        double root = share > 1 && limit < centre ? limit * Math.Pow(limit / centre, share - 1) : double.Lerp(centre, limit, share);
        return root * root * root;
    }

    /// <summary>What one move does to every rate. Past the logarithm's end, a shorter move is scaled up.</summary>
    private double[] Effect(int move, double[] weights, double[] centre)
    {
        double[] moved = [.. weights], effect = new double[n * n];
        for (double share = 1; share > 1e-6; share /= 2)
        {
            moved[move / 2] = Moved(move, share);
            if (Generator.Logarithm(moved, n) is { } log)
            {
                for (int cell = 0; cell < effect.Length; cell++)
                {
                    effect[cell] = (log[cell] - centre[cell]) / share;
                }

                break;
            }
        }

        return effect;
    }

    private double? Limit(int cell, int sign) => Generator.Of(Path(cell)(sign * Deviations), n)?[cell];

    /// <summary>The weights after so many standard deviations in the direction that raises a cell most, or lowers it if they are negative.</summary>
    private Func<double, double[]> Path(int cell)
    {
        (int Move, double Share)[] down = Direction(cell, sign: -1), up = Direction(cell, sign: 1);
        return deviations => Array.ConvertAll(deviations < 0 ? down : up, part => Moved(part.Move, part.Share * Math.Abs(deviations) / Deviations));
    }

    private (int Move, double Share)[] Direction(int cell, int sign)
    {
        var gains = new (int Move, double Gain)[n * n];
        double squares = 0;
        for (int c = 0; c < gains.Length; c++)
        {
            int move = sign * effects[2 * c][cell] > sign * effects[(2 * c) + 1][cell] ? 2 * c : (2 * c) + 1;
            gains[c] = (move, Math.Max(0, sign * effects[move][cell]));
            squares += gains[c].Gain * gains[c].Gain;
        }

        return Array.ConvertAll(gains, part => (part.Move, squares > 0 ? part.Gain / Math.Sqrt(squares) : 0));
    }
}

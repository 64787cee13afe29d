using MathNet.Numerics;

namespace VbDcmm.Kinetics;

/// <summary>
/// 95% limits of the rates when each row of probabilities is Dirichlet, with no random draws. Such a row is independent
/// gamma variables over their sum. A limit is the rate where those have moved 1.96 standard deviations, together, in the
/// direction that changes it most (the first-order reliability method), so it follows the logarithm's curve and may be infinite.
/// </summary>
internal sealed class RateInterval
{
    /// <summary>Jeffreys's prior: what to add to each count for limits that rest on the data alone.</summary>
    public const double NeutralWeight = 0.5;

    private const double Tail = 0.025, Deviations = 1.959963984540054;

    private readonly double[] weights;
    private readonly int n;

    // Entry 2c is cell c moved down to its own limit, and 2c + 1 is it moved up.
    private readonly double[] limitRoots;
    private readonly double[][] effects;

    /// <param name="weights">The Dirichlet weights, n x n. A row of zeros is never left.</param>
    /// <param name="n">The matrix's size.</param>
    public RateInterval(double[] weights, int n)
    {
        this.weights = weights;
        this.n = n;
        limitRoots = [.. weights.SelectMany(weight => new[] { LimitRoot(weight, up: false), LimitRoot(weight, up: true) })];
        double[]? centre = Generator.Logarithm(weights, n);
        effects = centre is null ? [] : [.. Enumerable.Range(0, limitRoots.Length).Select(move => Effect(move, centre))];
    }

    /// <summary>The limits of one off-diagonal cell, per frame.</summary>
    public (double Lower, double Upper) Of(int cell) =>
        effects.Length == 0 ? (0, double.PositiveInfinity) : (Limit(cell, -1) ?? 0, Limit(cell, 1) ?? double.PositiveInfinity);

    /// <summary>The limits of one row's total rate of exit, per frame.</summary>
    public (double Lower, double Upper) OfExit(int row) =>
        effects.Length == 0 ? (0, double.PositiveInfinity) : (-Limit(row * (n + 1), 1) ?? 0, -Limit(row * (n + 1), -1) ?? double.PositiveInfinity);

    // The cube root of a gamma variable is close to normal (Wilson and Hilferty, 1931), so moves are straight in it.
    private static double LimitRoot(double shape, bool up) => shape switch
    {
        <= 0 => 0,
        < 30 => Math.Cbrt(SpecialFunctions.GammaLowerRegularizedInv(shape, up ? 1 - Tail : Tail)),
        _ => Math.Cbrt(shape) * (1 - (1 / (9 * shape)) + ((up ? Deviations : -Deviations) / (3 * Math.Sqrt(shape)))),
    };

    private double Moved(int move, double share) => Math.Pow(double.Lerp(Math.Cbrt(weights[move / 2]), limitRoots[move], share), 3);

    /// <summary>What one move does to every rate. Past the logarithm's end, a shorter move is scaled up.</summary>
    private double[] Effect(int move, double[] centre)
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

    private double? Limit(int cell, int sign)
    {
        int[] moves = new int[n * n];
        double[] gains = new double[n * n], moved = new double[n * n];
        double squares = 0;
        for (int c = 0; c < moves.Length; c++)
        {
            moves[c] = sign * effects[2 * c][cell] > sign * effects[(2 * c) + 1][cell] ? 2 * c : (2 * c) + 1;
            gains[c] = Math.Max(0, sign * effects[moves[c]][cell]);
            squares += gains[c] * gains[c];
        }

        for (int c = 0; c < moves.Length; c++)
        {
            moved[c] = Moved(moves[c], squares > 0 ? gains[c] / Math.Sqrt(squares) : 0);
        }

        return Generator.Of(moved, n)?[cell];
    }
}

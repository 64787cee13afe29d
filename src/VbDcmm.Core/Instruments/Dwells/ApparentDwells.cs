using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// The distribution of each level's dwells at equilibrium, as they appear when briefer ones than a dead time are missed.
/// </summary>
internal sealed class ApparentDwells
{
    private readonly double deadTime;
    private readonly double[] decays;

    // For each level and each point of the time grid: the chance to last longer, less its slowest decay.
    private readonly double[][] tails;

    /// <param name="gateways">Of the scheme.</param>
    /// <param name="generator">In row order.</param>
    /// <param name="deadTime">In the generator's unit of time.</param>
    /// <param name="longest">The longest time that will be asked for.</param>
    public ApparentDwells(Gateways gateways, double[] generator, double deadTime, double longest)
    {
        this.deadTime = deadTime;
        using MatrixPool pool = MatrixPool.Open();
        var tape = new Tape();
        int n = gateways.LevelOf.Length, pieces = Math.Max(TimeGrid.ExactPieces, TimeGrid.PieceOf(longest / deadTime) + 1);
        TapedMatrix scaled = TapedMatrix.Of(n, n, (from, to) => generator[(from * n) + to] * deadTime);
        var missed = new MissedEvents(tape, gateways, scaled, [.. Enumerable.Repeat(pieces, gateways.LevelCount)]);
        decays = Array.ConvertAll(missed.Levels, level => level.Decay);
        tails = new double[gateways.LevelCount][];
        for (int level = 0; level < tails.Length; level++)
        {
            int[] gates = gateways.Into[level];
            TapedMatrix detected = tape.Take(missed.Detected, gateways.OutOf[level], [0]);
            tails[level] = new double[pieces * TimeGrid.Points];
            for (int piece = 0; piece < pieces; piece++)
            {
                TapedMatrix tail = tape.Product(missed.Levels[level].Tail(piece), detected);
                for (int row = 0; row < tail.Rows; row++)
                {
                    tails[level][(piece * TimeGrid.Points) + (row / gates.Length)] +=
                        missed.Equilibrium[0, gates[row % gates.Length]] * tail[row, 0];
                }
            }
        }
    }

    /// <summary>The share of the dwells on a level, counted from 0, that outlast a time.</summary>
    public double Survival(int level, double time)
    {
        double beyond = Math.Max(0, (time / deadTime) - 1), sum = 0;
        Stencil stencil = TimeGrid.At(beyond);
        for (int point = 0; point < Stencil.Width; point++)
        {
            sum += stencil.Weight[point] * tails[level][stencil.First + point];
        }

        return Math.Clamp(sum * Math.Exp(-decays[level] * beyond) / tails[level][0], 0, 1);
    }
}

using VbDcmm.Fitting;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>One start on its way to convergence, by variational Baum-Welch.</summary>
internal sealed class LevelFit(LevelKernel kernel, SignalScale scale, LevelTally tally)
{
    public int Size => Tally.Size;

    public Exposure Exposure => kernel.Exposure;

    /// <summary>The weights of the last pass.</summary>
    public LevelPosterior Posterior { get; } = new(tally.Size, scale);

    /// <summary>What the last pass found.</summary>
    public LevelTally Tally { get; } = tally;

    /// <summary>With expected means: which of them each level stands for.</summary>
    public ExpectedLevel[]? Expected { get; init; }

    /// <summary>The lower bound on the log evidence. It never falls.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>What the last pass added to the bound.</summary>
    public double Gain { get; private set; } = double.PositiveInfinity;

    public int Passes { get; private set; }

    public void Step()
    {
        for (int i = 0; i < Expected?.Length; i++)
        {
            double held = Math.Clamp(Tally.Means[i], Expected[i].Least, Expected[i].Most);
            Tally.Variances[i] += (held - Tally.Means[i]) * (held - Tally.Means[i]);
            Tally.Means[i] = held;
        }

        Posterior.Update(Tally);
        double bound = Exposure == Exposure.Averaged ? AveragedPass() : Pass();
        (Bound, Gain) = (bound, bound - Bound);
        Passes++;
    }

    /// <summary>The levels as they stand, to build another start from.</summary>
    public List<LevelGuess> Levels()
    {
        List<LevelGuess> levels = [];
        for (int i = 0; i < Size; i++)
        {
            levels.Add(new(Tally.Frames[i], Posterior.Means[i], Posterior.Widths[i]));
        }

        return levels;
    }

    /// <summary>The Viterbi path of the frames' ends, counted from 0.</summary>
    public byte[] Decode() => kernel.Decode(Posterior);

    private double Pass() => kernel.Pass(Posterior, Tally) - Posterior.Divergence;

    /// <summary>
    /// Levels are learned from their own frames, and the straddles follow them. That move is no step of ascent,
    /// so it is taken back if the bound would fall; with the straddles held, it cannot.
    /// </summary>
    private double AveragedPass()
    {
        Straddles held = Posterior.Straddles;
        Posterior.Straddles = new([.. Posterior.Means], [.. Posterior.Widths]);
        double bound = Pass();
        if (bound >= Bound || Passes == 0)
        {
            return bound;
        }

        Posterior.Straddles = held;
        return Pass();
    }
}

/// <summary>An expected mean's place in the rising list, and the values that are nearer to it than to any other.</summary>
internal sealed record ExpectedLevel(int Index, double Least, double Most);

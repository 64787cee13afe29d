namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>What a pass expects of each level, in the units of a <see cref="Traces.SignalScale"/>. With the priors it is the whole posterior.</summary>
internal sealed class LevelTally(int size)
{
    // A start expects dwells of about this many frames, which lets the first pass average over noise.
    private const double StartingDwell = 10;

    public int Size { get; } = size;

    /// <summary>Each level's frames, outliers aside.</summary>
    public double[] Frames { get; } = new double[size];

    public double[] Means { get; } = new double[size];

    public double[] Variances { get; } = new double[size];

    /// <summary>The N x N steps from level to level.</summary>
    public double[] Steps { get; } = new double[size * size];

    public double Outliers { get; set; }

    /// <summary>The averaged frames that hold a transition. They belong to no level.</summary>
    public double Straddlers { get; set; }

    /// <summary>A start from which to fit.</summary>
    public static LevelTally Guess(IReadOnlyList<LevelGuess> levels, double outliers)
    {
        var tally = new LevelTally(levels.Count) { Outliers = outliers };
        double total = 0;
        for (int i = 0; i < tally.Size; i++)
        {
            (tally.Frames[i], tally.Means[i], tally.Variances[i]) = (levels[i].Frames, levels[i].Mean, levels[i].Width * levels[i].Width);
            total += levels[i].Frames;
        }

        for (int cell = 0; cell < tally.Steps.Length; cell++)
        {
            (int from, int to) = Math.DivRem(cell, tally.Size);
            tally.Steps[cell] = tally.Frames[from] * (from == to ? 1 : tally.Frames[to] / (total + 1) / StartingDwell);
        }

        return tally;
    }

    /// <summary>Makes a start expect each frame's level to say nothing of the next.</summary>
    public LevelTally WithoutDwells()
    {
        double total = Frames.Sum();
        for (int cell = 0; cell < Steps.Length; cell++)
        {
            Steps[cell] = Frames[cell / Size] * Frames[cell % Size] / total;
        }

        return this;
    }

    /// <summary>How well the chain remembers which of two levels it is on: 1 less the two exit probabilities, each raised by so many standard errors.</summary>
    public double Memory(int i, int j, double errors) => 1 - Exit(i, j, errors) - Exit(j, i, errors);

    private double Exit(int from, int to, double errors)
    {
        double steps = Steps[(from * Size) + to] + Steps[(from * Size) + from] + 1e-9, exit = Steps[(from * Size) + to] / steps;
        return exit + (errors * Math.Sqrt(exit * (1 - exit) / steps));
    }
}

/// <summary>One level of a start.</summary>
internal sealed record LevelGuess(double Frames, double Mean, double Width);

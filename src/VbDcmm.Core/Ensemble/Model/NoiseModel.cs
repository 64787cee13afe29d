namespace VbDcmm.Ensemble.Model;

/// <summary>What a pass learns about the noise. Arrays are [level][trace].</summary>
internal sealed class NoiseTally(int levelCount, int traceCount)
{
    /// <summary>The slope of ln Z in each mean.</summary>
    public double[][] MeanSlopes { get; } = Table(levelCount, traceCount);

    /// <summary>The slope of ln Z in the logarithm of each width.</summary>
    public double[][] WidthSlopes { get; } = Table(levelCount, traceCount);

    /// <summary>The expected frames, each over its variance.</summary>
    public double[][] MeanPrecisions { get; } = Table(levelCount, traceCount);

    /// <summary>Twice the expected frames.</summary>
    public double[][] WidthPrecisions { get; } = Table(levelCount, traceCount);

    /// <summary>The expected frames in each part of the noise, as [part][trace].</summary>
    public double[][] Parts { get; } = Table(NoiseModel.PartCount + 2, traceCount);

    private static double[][] Table(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];
}

/// <summary>
/// How levels become signal. Noise is a mixture of normal parts, each wider than the last, and two flat parts: one for wild
/// frames, and one for blips, which land anywhere in the signal's usual range. The ensemble shares the mixture, and each trace has its own mean and width for each level.
/// </summary>
/// <param name="Averaged">Whether a frame is the mean over its exposure.</param>
/// <param name="Means">For each level.</param>
/// <param name="LogWidths">For each level, of the narrowest part.</param>
/// <param name="Shares">Of each normal part, then of wild frames, then of blips.</param>
/// <param name="Gaps">How close a trace's levels may come.</param>
internal sealed record NoiseModel(bool Averaged, Scatter[] Means, Scatter[] LogWidths, double[] Shares, LevelGaps Gaps)
{
    public const int PartCount = 3;

    // Frames' worth of prior belief in each part: noise is normal until the data say otherwise.
    private static readonly double[] PriorFrames = [20, 1, 0.2, 0.1, 0.1];

    public static ReadOnlySpan<double> PartWidths => [1, 2, 4.5];

    public int LevelCount => Means.Length;

    public bool IsRising => Means.Zip(Means.Skip(1), (low, high) => low.Centre < high.Centre).All(rises => rises);

    /// <summary>The standard deviation of the normal parts together, over that of the narrowest.</summary>
    public double Widening => Math.Sqrt(Enumerable.Range(0, PartCount).Sum(part => Shares[part] * PartWidths[part] * PartWidths[part]) / Shares[..PartCount].Sum());

    /// <param name="data">The traces.</param>
    /// <param name="averaged">Whether frames are means.</param>
    /// <param name="levels">Rising, in units.</param>
    /// <param name="own">A trace's own levels, where they are known.</param>
    public static NoiseModel Start(Recordings data, bool averaged, double[] levels, Func<int, double[]?>? own = null)
    {
        double width = Math.Log(data.Noise);
        double[] widths = [.. data.Items.Select(item => Math.Log(Math.Max(item.Scale.Noise * item.Scale.Unit / data.Unit, data.Noise / 2)))];
        Scatter Mean(double centre, int level)
        {
            double[] values = [.. Enumerable.Range(0, data.Count).Select(n => own?.Invoke(n)?[level] ?? centre)];
            return new(values, centre, Math.Max(0.2 * data.Noise, Math.Sqrt(values.Average(value => Math.Pow(value - centre, 2)))), 0, 2);
        }

        var gaps = LevelGaps.For(data.Count);
        return new(averaged, gaps.KeepApart([.. levels.Select(Mean)]), [.. levels.Select(_ => new Scatter(widths, width, 0.3, width, 1))], [0.939, 0.05, 0.008, 0.002, 0.001], gaps);
    }

    /// <summary>What this model costs the bound.</summary>
    public double Penalty(NoiseTally tally) =>
        Enumerable.Range(0, LevelCount).Sum(i => Means[i].Penalty(tally.MeanPrecisions[i]) + LogWidths[i].Penalty(tally.WidthPrecisions[i]))
        + PriorFrames.Zip(Shares, (frames, share) => frames * Math.Log(frames / PriorFrames.Sum() / share)).Sum();

    /// <summary>What its hyperparameters cost the evidence.</summary>
    public double Charge(NoiseTally tally) =>
        Enumerable.Range(0, LevelCount).Sum(i => Means[i].Charge(tally.MeanPrecisions[i]) + LogWidths[i].Charge(tally.WidthPrecisions[i]));

    /// <summary>The step of expectation-maximisation, from the exact slopes.</summary>
    public NoiseModel Refit(NoiseTally tally, Recordings data)
    {
        Scatter[] means = new Scatter[LevelCount], widths = new Scatter[LevelCount];
        double[] meanTargets = new double[data.Count], widthTargets = new double[data.Count];
        for (int i = 0; i < LevelCount; i++)
        {
            for (int n = 0; n < data.Count; n++)
            {
                // Doubt about the mean widens the level, as the n - 1 of a sample variance does.
                double precision = tally.MeanPrecisions[i][n] + 1e-9, known = precision * Means[i].Spread * Means[i].Spread;
                double slope = tally.WidthSlopes[i][n] + (known / (1 + known));
                meanTargets[n] = Means[i].Values[n] + (tally.MeanSlopes[i][n] / precision);
                widthTargets[n] = LogWidths[i].Values[n] + (Math.Log(Math.Max(0.05, 1 + (2 * slope / (tally.WidthPrecisions[i][n] + 1e-9)))) / 2);
            }

            means[i] = Means[i].Refit(meanTargets, tally.MeanPrecisions[i], 0.01 * data.Noise, double.MinValue);
            widths[i] = LogWidths[i].Refit(widthTargets, tally.WidthPrecisions[i], 0.01, Math.Log(data.LeastWidth));
        }

        return new(Averaged, Gaps.KeepApart(means, tally.MeanPrecisions), widths, Normalized(tally.Parts.Zip(PriorFrames, (frames, prior) => frames.Sum() + prior)), Gaps);
    }

    /// <summary>Goes on past this by a share of the step that led here.</summary>
    public NoiseModel Beyond(NoiseModel last, double momentum, Recordings data) => new(
        Averaged,
        Gaps.KeepApart([.. Means.Zip(last.Means, (now, before) => now.Beyond(before, momentum, double.MinValue))]),
        [.. LogWidths.Zip(last.LogWidths, (now, before) => now.Beyond(before, momentum, Math.Log(data.LeastWidth)))],
        Normalized(Shares.Zip(last.Shares, (now, before) => now * Math.Pow(now / before, momentum))),
        Gaps);

    private static double[] Normalized(IEnumerable<double> weights)
    {
        double[] values = [.. weights];
        double sum = values.Sum();
        return Array.ConvertAll(values, value => Math.Max(value / sum, 1e-8));
    }
}

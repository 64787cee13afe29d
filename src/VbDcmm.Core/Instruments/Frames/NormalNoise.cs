using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Normal noise with a width for each level, which may have heavy tails, follow each frame's brightness, and remember earlier
/// samples. With memory, a sample less its regression on those before it is a frame like any other.
/// </summary>
internal sealed class NormalNoise : INoise
{
    public const string ResponseName = "#response";

    /// <summary>A blink's first and last frames lie anywhere, so this share of its density stays broad.</summary>
    public const double BroadShareOfBlinks = 0.2;

    // Beforehand: how far molecules' levels lie apart, in units, and how their widths differ, as a logarithm.
    private const double LevelScatter = 0.08, WidthScatter = 0.25;

    // The noise's shape pulls on a spare level by under a tenth of a nat for each sample and width. A firmer prior only stalls the climb.
    private const double LeastGapShare = 0.5, GapFirmness = 0.1;

    private readonly List<Parameter> parameters = [];

    public NormalNoise(FrameSet set, FrameSetup setup)
    {
        (Set, Setup) = (set, setup);
        double reach = Math.Max(1, setup.Levels.Max(Math.Abs));
        for (int level = 0; level < setup.LevelCount; level++)
        {
            var mean = new Parameter(LevelName(level), 0, reach) { Start = setup.Levels[level], Scatter = LevelScatter, LongestStep = reach / 4 };
            parameters.Add(setup.FixedLevels is { } held ? mean.HeldAt(held[level]) : mean);
        }

        FirstWidth = parameters.Count;
        parameters.AddRange(setup.Levels.Select((_, level) =>
            new Parameter(WidthName(level), Math.Log(set.Noise), 1.5) { Start = Math.Log(setup.Width), Scatter = WidthScatter, LongestStep = 1 }));
        Outlier = Add(Outliers.Odds);
        FirstTail = parameters.Count;
        if (setup.HeavyTails)
        {
            parameters.AddRange([new("#tail 2", -3, 2), new("#tail 4", -6, 2)]);
        }

        FirstLag = parameters.Count;
        parameters.AddRange(Enumerable.Range(1, LagCount).Select(lag => new Parameter(LagName(lag), 0, 0.5) { LongestStep = 0.3 }));
        Response = LagCount > 0 && !setup.Averaged ? Add(new(ResponseName, 0.7, 0.4) { Start = 1, LongestStep = 0.3 }) : null;
        BrightnessPower = set.Records.Any(record => record.UsualTotal > 0) ? Add(new("#brightness", 0.5, 0.5) { LongestStep = 0.5 }) : null;
    }

    public FrameSet Set { get; }

    public FrameSetup Setup { get; }

    public IReadOnlyList<Parameter> Parameters => parameters;

    public double BinSpacing => 1.6;

    public int FirstWidth { get; }

    public int Outlier { get; }

    /// <summary>With heavy tails: the log odds of twice, and then of four times, the width.</summary>
    public int FirstTail { get; }

    public int FirstLag { get; }

    public int LagCount => (int)Setup.Memory;

    /// <summary>
    /// For instants with memory: the share of a step that shows at once. It is 1 where only the noise remembers. An averaged
    /// frame always relaxes as its noise does, like a bead.
    /// </summary>
    public int? Response { get; }

    /// <summary>The width goes as the frame's brightness to minus this power.</summary>
    public int? BrightnessPower { get; }

    public static string LevelName(int level) => Invariant($"#level {level}");

    public static string WidthName(int level) => Invariant($"#width {level}");

    public static string LagName(int lag) => Invariant($"#lag {lag}");

    public double Level(ReadOnlySpan<double> values, int level) => values[level];

    public double Width(ReadOnlySpan<double> values, int level)
    {
        (double core, double wide, double widest) = TailShares(values);
        return Math.Sqrt(CoreVariance(values, level) * (core + (4 * wide) + (16 * widest)) * VarianceOverInnovation(values));
    }

    /// <summary>The variance of a level's narrowest part, given the earlier samples.</summary>
    public double CoreVariance(ReadOnlySpan<double> values, int level) => (Set.LeastWidth * Set.LeastWidth) + Math.Exp(2 * values[FirstWidth + level]);

    /// <summary>The shares of the samples with once, twice and four times the width.</summary>
    public (double Core, double Wide, double Widest) TailShares(ReadOnlySpan<double> values)
    {
        double wide = Setup.HeavyTails ? Math.Exp(values[FirstTail]) : 0;
        double widest = Setup.HeavyTails ? Math.Exp(values[FirstTail + 1]) : 0;
        double total = 1 + wide + widest;
        return (1 / total, wide / total, widest / total);
    }

    /// <summary>One less the regression's coefficients: the share of a level that is left in a whitened sample.</summary>
    public double Gain(ReadOnlySpan<double> values) => 1 - RowMath.Sum(values.Slice(FirstLag, LagCount));

    /// <summary>The stationary variance of the autoregression over that of its innovations.</summary>
    public double VarianceOverInnovation(ReadOnlySpan<double> values)
    {
        // A regression that is not stationary has no variance; it gets that of a bead that relaxes in 500 samples.
        const double Least = 0.004;
        double first = LagCount > 0 ? values[FirstLag] : 0;
        double second = LagCount > 1 ? values[FirstLag + 1] : 0;
        double correlation = first / (1 - second);
        return 1 / Math.Max(Least, Math.Max(0, 1 - (correlation * correlation)) * (1 - (second * second)));
    }

    /// <summary>
    /// A level is the same thing in every molecule, so beforehand no molecule's gap is much under half the common one. Without
    /// this, a molecule that rests on one level would spend the other on the shape of its noise.
    /// </summary>
    /// <param name="values">One recording's.</param>
    /// <param name="samples">The prior is firmer with more samples, since they are what pulls against it.</param>
    /// <param name="gradient">Is added to.</param>
    /// <param name="information">Is added to.</param>
    public double LogGapPrior(double[] values, int samples, double[] gradient, double[] information)
    {
        double precision = GapFirmness * samples / (Setup.Width * Setup.Width);
        double sum = 0;
        for (int low = 0; low + 1 < Setup.LevelCount && Set.Records.Length > 1; low++)
        {
            double leastGap = Math.Max(Setup.LeastGap, LeastGapShare * (Setup.Levels[low + 1] - Setup.Levels[low]));
            double shortfall = leastGap - (values[low + 1] - values[low]);
            if (shortfall > 0)
            {
                sum -= precision * shortfall * shortfall / 2;
                gradient[low] -= precision * shortfall;
                gradient[low + 1] += precision * shortfall;
                information[low] += precision;
                information[low + 1] += precision;
            }
        }

        return sum;
    }

    public INoiseLanes<TV> Open<TV>(FrameClass[] classes, Batch batch, Pass pass, Scratch scratch) where TV : unmanaged, ILanes<TV> =>
        new NormalLanes<TV>(this, classes, batch, pass, scratch);

    private int Add(Parameter parameter)
    {
        parameters.Add(parameter);
        return parameters.Count - 1;
    }
}

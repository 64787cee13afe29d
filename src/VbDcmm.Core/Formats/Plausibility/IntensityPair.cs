using MathNet.Numerics.Statistics;
using static VbDcmm.Formats.Plausibility.SeriesTraits;

namespace VbDcmm.Formats.Plausibility;

/// <summary>Judges whether two unnamed series can be the light of one molecule's donor and acceptor.</summary>
internal sealed class IntensityPair
{
    /// <summary>Counted light has a variance of at least its mean. A camera's offset lowers that ratio, but not this far.</summary>
    public const double LeastVarianceOverMean = 0.05;

    /// <summary>Two detectors' noise differs at most as their brightness does, and then by this much through their gain.</summary>
    public const double MostGainRatio = 5;

    /// <summary>Noise about a subtracted background reaches as far up as down; a current may reach only down.</summary>
    public const double MostDepthOverHeight = 2;

    private const int FramesJudged = 20_000, PairsJudged = 30;

    // The frames that are averaged on each side of a jump.
    private const int Window = 3;

    /// <summary>Bleaching, or a laser that goes on and off, moves one channel alone once or twice. Two molecules do so again and again.</summary>
    public const int FewestLoneJumps = 4;

    private readonly Channel donor, acceptor;
    private readonly int jumps, traded, donorAlone, acceptorAlone;

    public IntensityPair(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        int frames = Math.Min(first.Length, FramesJudged);
        (donor, acceptor) = (new(first[..frames].ToArray()), new(second[..frames].ToArray()));
        for (int t = Window; t + Window <= frames; t++)
        {
            if (donor.JumpsAt(t) || acceptor.JumpsAt(t))
            {
                (double d, double a) = (donor.StepAt(t), acceptor.StepAt(t));
                jumps++;
                traded += -d / a is > 1 / 3.0 and < 3 ? 1 : 0;
                donorAlone += acceptor.IsStill(a) ? 1 : 0;
                acceptorAlone += donor.IsStill(d) ? 1 : 0;
                t += Window;
            }
        }
    }

    /// <summary>Whether one gains what the other loses, which is the mark of energy transfer.</summary>
    public bool TradesLight => !JumpsApart && (2 * traded > jumps || Variance(donor.Values.Zip(acceptor.Values, (d, a) => d + a))
        < (Variance(donor.Values) + Variance(acceptor.Values)) / 2);

    /// <summary>Why they cannot be, as a clause; null if they can.</summary>
    public string? Objection =>
        Math.Min(donor.Count, acceptor.Count) < FewestFrames ? null
        : -Math.Min(donor.Low, acceptor.Low) > MostDepthOverHeight * Math.Max(donor.High, acceptor.High) ? "they are mostly negative"
        : Math.Min(donor.High, acceptor.High) < -Math.Max(donor.High, acceptor.High) / 2 ? "one of them is far below zero"
        : JumpsApart ? "they jump at different times"
        : TradesLight ? null
        : donor.IsTooQuiet || acceptor.IsTooQuiet ? "they have too little noise to be light"
        : donor.IsTooNoisyBeside(acceptor) || acceptor.IsTooNoisyBeside(donor) ? "their noise differs too much"
        : null;

    private bool JumpsApart => donor.HasLevels && acceptor.HasLevels && AreLone(jumps, traded, donorAlone, acceptorAlone);

    /// <summary>Any file has some dead molecules, so an objection stands only if it holds for half of the pairs.</summary>
    public static string? ObjectionTo(IEnumerable<IntensityPair> pairs)
    {
        string?[] objections = [.. pairs.Take(PairsJudged).Select(pair => pair.Objection)];
        return 2 * objections.Count(objection => objection is not null) >= objections.Length ? objections.OfType<string>().FirstOrDefault() : null;
    }

    public static bool MostTradeLight(IEnumerable<IntensityPair> pairs)
    {
        bool[] trading = [.. pairs.Take(PairsJudged).Select(pair => pair.TradesLight)];
        return 2 * trading.Count(trades => trades) > trading.Length;
    }

    /// <summary>Whether the pairs, taken together, jump at different times as separate molecules do.</summary>
    public static bool AreApart(IEnumerable<IntensityPair> pairs)
    {
        IntensityPair[] judged = [.. pairs.Take(PairsJudged)];
        int Sum(Func<IntensityPair, int> count) => judged.Sum(count);
        return AreLone(Sum(pair => pair.jumps), Sum(pair => pair.traded), Sum(pair => pair.donorAlone), Sum(pair => pair.acceptorAlone));
    }

    private static bool AreLone(int jumps, int traded, int donorAlone, int acceptorAlone) =>
        Math.Min(donorAlone, acceptorAlone) >= FewestLoneJumps && 2 * (donorAlone + acceptorAlone) > jumps && 4 * traded < jumps;

    private static double Variance(IEnumerable<double> values) => values.Where(double.IsFinite).Variance();

    private sealed class Channel
    {
        // Three quarters of the steps of normal noise are below this many standard deviations.
        private const double UpperQuartileStep = 1.63;

        public Channel(double[] values)
        {
            double[] sorted = SortedSample(values), steps = SortedSample([.. values.Skip(1).Zip(values, (now, before) => Math.Abs(now - before))]);
            (Values, Count, Low, High) = (values, sorted.Length, Quantile(sorted, 0.02), Quantile(sorted, 0.98));

            // Most steps are 0 in sparse counts, and in a trace that is mostly padding.
            double[] moving = [.. steps.Where(step => step > 0)];
            Noise = Quantile(moving, 0.75) / UpperQuartileStep;
        }

        public double[] Values { get; }

        public int Count { get; }

        public double Low { get; }

        public double High { get; }

        public double Noise { get; }

        /// <summary>Its highest level, without the noise on it.</summary>
        public double Brightness => High - (2 * Noise);

        /// <summary>Whether most of its variance lasts from frame to frame, as against flicker.</summary>
        public bool HasLevels => MeanSquareStep(Values, lag: 1) < 0.8 * Variance(Values);

        public bool IsTooQuiet => Noise * Noise < LeastVarianceOverMean * Math.Min(High, Low + High);

        /// <summary>The change of the mean from the frames before to those from here on.</summary>
        public double StepAt(int t)
        {
            double sum = 0;
            for (int i = 0; i < Window; i++)
            {
                sum += Values[t + i] - Values[t - 1 - i];
            }

            return sum / Window;
        }

        /// <summary>A step that stands far out of the noise, is large for this channel, and has reached its peak.</summary>
        public bool JumpsAt(int t) => Math.Abs(StepAt(t)) is var step && step > Math.Max(4 * Noise, 0.4 * (High - Low))
            && !(t + Window < Values.Length && Math.Abs(StepAt(t + 1)) > step);

        public bool IsStill(double step) => Math.Abs(step) < 1.5 * Noise;

        public bool IsTooNoisyBeside(Channel other) => other.Brightness > 0 && Noise / other.Noise > MostGainRatio * Math.Max(1, Brightness / other.Brightness);
    }
}

using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Whole counts of photons. With two colours the acceptor's count is binomial given the total, and a level is its chance; with
/// one, the count is Poisson and a level is its mean.
/// </summary>
internal sealed class CountNoise : INoise
{
    /// <summary>With fewer photons than this in a frame, the noise is far from normal, and a ratio of whole counts is always taken as counts.</summary>
    public const double FewPhotons = 25;

    // Beforehand: how far molecules' levels lie apart, in log odds or as a logarithm.
    private const double LevelScatter = 0.25;

    private readonly FrameSet set;
    private readonly bool twoColours;
    private readonly double usualTotal;

    public CountNoise(FrameSet set, FrameSetup setup)
    {
        this.set = set;
        twoColours = IsRatio(set.Records[0].Trace);
        usualTotal = UsualCount(set);
        double centre = twoColours ? 0 : Math.Log(usualTotal);
        Parameter Level(double start, int level)
        {
            var free = new Parameter(LevelName(level), centre, 2.5) { Start = Link(start), Scatter = LevelScatter, LongestStep = 1 };
            return setup.FixedLevels is { } held ? free.HeldAt(Link(held[level])) : free;
        }

        Parameters = [.. setup.Levels.Select(Level), Outliers.Odds];
    }

    public IReadOnlyList<Parameter> Parameters { get; }

    public double BinSpacing => 1;

    // Densities are kept relative to that of an outlier, which is flat: over the ratios 0 to 1, or over this many counts.
    private double FlatSpan => twoColours ? 1 : FlatCounts(usualTotal);

    public static double FlatCounts(double usualCount) => (4 * usualCount) + 10;

    public static string LevelName(int level) => Invariant($"#count level {level}");

    /// <summary>Whether every trace is a ratio of whole counts, or every trace is whole counts itself.</summary>
    public static bool Suits(IReadOnlyList<FrameRecord> records) =>
        records.All(record => IsRatio(record.Trace)) || records.All(record => IsWhole(record.Trace.Signal.Span));

    /// <summary>The mean photons in a frame.</summary>
    public static double UsualCount(FrameSet set) => UsualCount(set.Records);

    /// <summary>Whether records that suit this noise are ratios of so few photons that no other will do.</summary>
    public static bool AreFew(IReadOnlyList<FrameRecord> records) => records.All(record => IsRatio(record.Trace)) && UsualCount(records) < FewPhotons;

    private static double UsualCount(IReadOnlyList<FrameRecord> records)
    {
        bool ratios = IsRatio(records[0].Trace);
        double sum = 0;
        foreach (FrameRecord record in records)
        {
            TimeTrace trace = record.Trace;
            for (int t = record.First; t < record.End; t++)
            {
                sum += !record.Seen[t] ? 0 : ratios ? trace.Donor![t] + trace.Acceptor![t] : trace.Signal[t];
            }
        }

        return Math.Max(0.01, sum / records.Sum(record => (double)record.SeenCount));
    }

    /// <summary>Whether the signal is the acceptor's share of two whole counts.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool IsRatio(TimeTrace trace)
    {
        if (trace is not { Donor: { } donor, Acceptor: { } acceptor } || !IsWhole(donor.Span) || !IsWhole(acceptor.Span))
        {
            return false;
        }

        for (int t = 0; t < trace.FrameCount; t++)
        {
            // A file may hold the ratio to a few digits only.
            if (!double.IsNaN(trace.Signal[t]) && !(Math.Abs((trace.Signal[t] * (donor[t] + acceptor[t])) - acceptor[t]) <= 0.006 * (donor[t] + acceptor[t])))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    public static bool IsWhole(ReadOnlySpan<double> values)
    {
        // Single precision cannot hold the log density of larger counts, which are as good as normal anyway.
        const double Largest = 20_000;
        foreach (double value in values)
        {
            if (!double.IsNaN(value) && (value < 0 || value > Largest || value != Math.Floor(value)))
            {
                return false;
            }
        }

        return true;
    }

    public double Level(ReadOnlySpan<double> values, int level) => (Mean(values[level]) - set.Origin) / set.Unit;

    public double Width(ReadOnlySpan<double> values, int level) => Math.Sqrt(Variance(Mean(values[level])) / (twoColours ? usualTotal : 1)) / set.Unit;

    public INoiseLanes<TV> Open<TV>(FrameClass[] classes, Batch batch, Pass pass, Scratch scratch) where TV : unmanaged, ILanes<TV> =>
        new CountLanes<TV>(this, classes, batch, pass, scratch);

    private double Link(double level)
    {
        double mean = set.Origin + (set.Unit * level);
        return twoColours ? SpecialFunctions.Logit(Math.Clamp(mean, 0.02, 0.98)) : Math.Log(Math.Max(mean, 0.02 * usualTotal));
    }

    private double Mean(double value) => twoColours ? SpecialFunctions.Logistic(value) : Math.Exp(value);

    /// <summary>Of one trial. It is also the slope of the mean in its parameter.</summary>
    private double Variance(double mean) => twoColours ? mean * (1 - mean) : mean;

    /// <summary>A frame's log density is Successes times one number of its class, plus Failures times another, plus a constant.</summary>
    private (double Successes, double Failures) Counts(int recording, int sample)
    {
        TimeTrace trace = set.Records[recording].Trace;
        int frame = set.FrameOf(recording, sample);
        return twoColours ? (trace.Acceptor![frame], trace.Donor![frame]) : (trace.Signal[frame], 1);
    }

    private float Constant(int recording, int sample)
    {
        (double successes, double failures) = Counts(recording, sample);
        int total = (int)(successes + failures);
        return (float)(twoColours
            ? SpecialFunctions.BinomialLn(total, (int)successes) + Math.Log(total + 1) : Math.Log(FlatSpan) - SpecialFunctions.FactorialLn((int)successes));
    }

    private sealed unsafe class CountLanes<TV> : INoiseLanes<TV> where TV : unmanaged, ILanes<TV>
    {
        private const double LeastLog = -60;

        private readonly CountNoise noise;
        private readonly FrameClass[] classes;
        private readonly Batch batch;
        private readonly Pass pass;
        private readonly ClassLanes* tables;
        private readonly TV* successes, failures, constants, seen, shapes;
        private readonly double outlierShare;
        private TV outliers, seenCount;

        public CountLanes(CountNoise noise, FrameClass[] classes, Batch batch, Pass pass, Scratch scratch)
        {
            (this.noise, this.classes, this.batch, this.pass) = (noise, classes, batch, pass);
            successes = Whitening<TV>.Pointer(
                noise.set.Plane("successes", (recording, sample) => (float)noise.Counts(recording, sample).Successes)[batch.Index]);
            failures = Whitening<TV>.Pointer(noise.set.Plane("failures", (recording, sample) => (float)noise.Counts(recording, sample).Failures)[batch.Index]);
            constants = Whitening<TV>.Pointer(noise.set.Plane("count constants", noise.Constant)[batch.Index]);
            seen = Whitening<TV>.Pointer(noise.set.SeenPlane[batch.Index]);
            tables = scratch.TakeCleared<ClassLanes>(classes.Length);
            shapes = scratch.Take<TV>(classes.Length * Block.Length);
            outlierShare = Outliers.Share(pass.Values[0][noise.Parameters.Count - 1]);
            for (int lane = 0; lane < batch.Pieces.Length; lane++)
            {
                for (int kind = 0; kind < classes.Length; kind++)
                {
                    (_, double perSuccess, double perFailure) = Logs(lane, classes[kind]);
                    Lanes.Set(ref tables[kind].PerSuccess, lane, perSuccess);
                    Lanes.Set(ref tables[kind].PerFailure, lane, perFailure);
                }
            }
        }

        [MethodImpl(AggressiveOptimization)]
        public void Densities(int start, TV* densities)
        {
            TV one = TV.Of(1), regularShare = TV.Of(1 - outlierShare);
            for (int t = 0; t < Block.Length; t++)
            {
                TV height = seen[start + t] * regularShare;
                TV floor = TV.MulAdd(seen[start + t], TV.Of(outlierShare), one - seen[start + t]);
                for (int kind = 0, place = t; kind < classes.Length; kind++, place += Block.Length)
                {
                    TV log = TV.MulAdd(
                        successes[start + t], tables[kind].PerSuccess, TV.MulAdd(failures[start + t], tables[kind].PerFailure, constants[start + t]));
                    shapes[place] = height * LaneMath.Exp(LaneMath.Max(log, TV.Of(LeastLog)));
                    densities[place] = shapes[place] + floor;
                }

                densities[(classes.Length * Block.Length) + t] = one;
            }
        }

        public void DensitiesAgain(int start, TV* densities) => Densities(start, densities);

        [MethodImpl(AggressiveOptimization)]
        public void Collect(int start, TV* slopes)
        {
            TV floorSlope = default;
            for (int kind = 0, place = 0; kind < classes.Length; kind++)
            {
                TV count = default, successCount = default, failureCount = default;
                for (int t = start; t < start + Block.Length; t++, place++)
                {
                    TV posterior = slopes[place] * shapes[place];
                    count += posterior;
                    successCount = TV.MulAdd(posterior, successes[t], successCount);
                    failureCount = TV.MulAdd(posterior, failures[t], failureCount);
                    floorSlope = TV.MulAdd(slopes[place], seen[t], floorSlope);
                }

                tables[kind].Frames += count;
                tables[kind].Successes += successCount;
                tables[kind].Failures += failureCount;
            }

            outliers = TV.MulAdd(floorSlope, TV.Of(outlierShare), outliers);
            for (int t = start; t < start + Block.Length; t++)
            {
                seenCount += seen[t];
            }
        }

        public NoiseSlopes Slopes(int lane)
        {
            double[] values = pass.Values[batch.Pieces[lane].Recording];
            double[] gradient = new double[noise.Parameters.Count], information = new double[noise.Parameters.Count];
            double logScale = -Lanes.Get(seenCount, lane) * Math.Log(noise.FlatSpan);
            double regular = 0;
            for (int kind = 0; kind < classes.Length; kind++)
            {
                (double mean, double perSuccess, double perFailure) = Logs(lane, classes[kind]);
                double successCount = Lanes.Get(tables[kind].Successes, lane), failureCount = Lanes.Get(tables[kind].Failures, lane);
                double trials = noise.twoColours ? successCount + failureCount : failureCount;
                double meanSlope = (successCount - (mean * trials)) / noise.Variance(mean);
                foreach ((int level, double share) in (ReadOnlySpan<(int, double)>)[(classes[kind].Low, 1 - classes[kind].Fraction),
                    (classes[kind].High, classes[kind].Fraction)])
                {
                    double weight = share * noise.Variance(noise.Mean(values[level]));
                    gradient[level] += meanSlope * weight;
                    information[level] += trials / noise.Variance(mean) * weight * weight;
                }

                logScale += (successCount * (perSuccess - (float)perSuccess)) + (failureCount * (perFailure - (float)perFailure));
                regular += Lanes.Get(tables[kind].Frames, lane);
            }

            logScale += regular * (((1 - outlierShare) / (float)(1 - outlierShare)) - 1);
            (gradient[^1], information[^1]) = Outliers.OddsSlope(outlierShare, Lanes.Get(outliers, lane), Lanes.Get(outliers, lane) + regular);
            return new(logScale, gradient, information, []);
        }

        public void Residuals(int lane, Span<float> whitened, Span<float> slopes) =>
            Whitening<TV>.CopyLane(Whitening<TV>.Pointer(noise.set.SignalPlane[batch.Index]), lane, whitened);

        private (double Mean, double PerSuccess, double PerFailure) Logs(int lane, FrameClass kind)
        {
            double[] values = pass.Values[batch.Pieces[lane].Recording];
            double mean = kind.Between(noise.Mean(values[kind.Low]), noise.Mean(values[kind.High]));
            return (mean, Math.Log(mean), noise.twoColours ? Math.Log(1 - mean) : -mean);
        }

        private struct ClassLanes
        {
            public TV PerSuccess, PerFailure, Frames, Successes, Failures;
        }
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>Improves a fit's instrument one part at a time, for one number of levels. The residuals propose a part, and the evidence decides.</summary>
internal sealed class PartSearch(FrameFitter fitter, InstrumentOptions options, FrameFit start)
{
    // A part must gain this many nats, and this many for each sample: less is a lag-1 correlation under 0.05, which moves no rate.
    private const double LeastGain = 3, LeastGainPerSample = 0.00125;

    private const double StrongCorrelation = 0.25;
    public const double KeptSpan = 0.85;
    private const int MostRounds = 4;

    private readonly HashSet<string> tried = [];

    public FrameFit Best { get; private set; } = start;

    private FrameSet Set => fitter.Set;

    private FrameSetup Setup => Best.Setup;

    private double Price => LeastGain + (LeastGainPerSample * Set.SeenCount);

    private float[][] Slopes => Array.ConvertAll(Best.Samples(fitter.Workers), recording => recording.MeanSlopes);

    private bool MayRemember => options.NoiseModel is NoiseModel.Auto or NoiseModel.Correlated;

    /// <summary>The term for slow noise about a fit's levels.</summary>
    public static SlowNoise SlowNoiseOf(FrameFit fit, Workers workers)
    {
        SamplePosteriors[] samples = fit.Samples(workers);
        return new(
            Array.ConvertAll(samples, recording => recording.Whitened),
            [.. samples.Select((_, recording) => Array.ConvertAll(fit.LevelsOf(fit.ValuesOf(recording)), level => level * fit.Gain))],
            [.. samples.Select((_, recording) => Array.ConvertAll(fit.WidthsOf(fit.ValuesOf(recording)), width => width / fit.Colour))]);
    }

    public FrameFit Run()
    {
        FrameFit? before = null;
        for (int round = 0; round < MostRounds && before != Best; round++)
        {
            before = Best;
            TryOtherExposure();
            if (!Setup.Counts)
            {
                TryHum();
                TryBaseline();
                TryMemory();
                TrySlowNoise();
                TryFewerParts();
            }
        }

        return Best;
    }

    /// <summary>For an instrument that a pilot has chosen: looks only for what short stretches may not show, and goes on if that is found.</summary>
    public FrameFit RunForSlowParts()
    {
        if (Setup.Counts)
        {
            return Best;
        }

        FrameFit before = Best;
        TryHum();
        TryBaseline();
        return Best == before ? Best : Run();
    }

    /// <summary>Looks only for hum and for the memory of a sample or two, which cannot stand in for long stays.</summary>
    public FrameFit RunForFastParts()
    {
        TryHum();
        TryMemory();
        TryMemory();
        return Best;
    }

    /// <summary>Takes away the tails and the blinks if the data have none. They are kept until the levels are counted.</summary>
    public FrameFit Trim()
    {
        Try("no tails", Setup.HeavyTails ? Setup with { HeavyTails = false } : null, -LeastGain);
        Try("no blinks", Setup.Blinks ? Setup with { Blinks = false } : null, -LeastGain);
        return Best;
    }

    /// <summary>The correlation of each residual with the sum of a run of earlier ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Correlation(float[][] slopes, int firstLag, int lastLag)
    {
        double product = 0, square = 0;
        foreach (float[] recording in slopes)
        {
            square += FloatRows.Dot(recording, recording);
            for (int lag = firstLag; lag <= Math.Min(lastLag, recording.Length - 1); lag++)
            {
                product += FloatRows.Dot(recording.AsSpan(lag), recording);
            }
        }

        return square > 0 ? product / square / Math.Sqrt(lastLag - firstLag + 1) : 0;
    }

    // A regression on something that correlates by r gains about r^2 / 2 a sample. Half the price is enough to be tried.
    private bool IsPromising(double correlation) => correlation * correlation * Set.SeenCount > Price;

    private bool Try(string change, FrameSetup? setup, double price, Estimate? estimate = null) =>
        setup is not null && Try(change, () => [new(setup, estimate ?? Best.Estimate)], price);

    /// <summary>A change is tried once for each combination of parts.</summary>
    private bool Try(string change, Func<IEnumerable<FrameStart>> starts, double price)
    {
        FrameFit? better = tried.Add(Describe(change)) ? fitter.Best(starts(), Best.Evidence + price) : null;
        Best = better is null || (double.IsFinite(price) && FollowsJumps(better)) ? Best : better;
        return Best == better;
    }

    /// <summary>Taking off a true drift or hum parts the levels. A part that draws them together, against their width too, has followed their jumps.</summary>
    private bool FollowsJumps(FrameFit fit)
    {
        static double Span(FrameFit own) => own.Levels.Max() - own.Levels.Min();
        return fitter.HasPeaks && Span(fit) < KeptSpan * Span(Best) && Span(fit) / fit.Widths.Average() < Span(Best) / Best.Widths.Average();
    }

    private string Describe(string change) =>
        $"{change}: {Setup.Averaged} {Setup.Memory} {string.Join(' ', Setup.Terms.Select(term => term.Coefficients.Name).Order())}";

    private void TryOtherExposure()
    {
        if (options.Averaged is null && Best.LevelCount > 1)
        {
            NoiseMemory memory = Setup.Memory == NoiseMemory.None ? NoiseMemory.None : NoiseMemory.OneSample;
            FrameSetup other = Setup with { Averaged = !Setup.Averaged, Memory = memory };
            if (Try("exposure", other, price: 0))
            {
                // The way back has just lost.
                tried.Add(Describe("exposure"));
            }
        }
    }

    private void TryHum()
    {
        Hum? known = Setup.Term<Hum>();
        double[] nominals = known is null ? HumSearch.Candidates(Set, options.Hum) : [known.Frequency];
        foreach (double nominal in nominals)
        {
            var search = new HumSearch(Set, Slopes);
            double frequency = known?.Frequency ?? search.Refine(nominal);
            bool demanded = options.Hum > 0 && known is null;
            int[] harmonics = [.. search.Harmonics(frequency).Union(known?.Harmonics ?? (demanded ? [1] : [])).Order()];
            if (harmonics.Length > (known?.Harmonics.Length ?? 0))
            {
                var hum = new Hum(Set, frequency, harmonics, Setup.Width / Best.Colour);
                Try(hum.Coefficients.Name, Setup.With(hum), demanded ? double.NegativeInfinity : Price);
            }
        }
    }

    private void TryMemory()
    {
        if (!MayRemember || Setup.Memory == NoiseMemory.TwoSamples)
        {
            return;
        }

        if (Setup.Memory == NoiseMemory.OneSample)
        {
            bool relaxes = Setup.Averaged || Best.LevelCount == 1;
            Try("two samples", relaxes && IsPromising(2 * Correlation(Slopes, 2, 2)) ? Setup with { Memory = NoiseMemory.TwoSamples } : null, Price);
            return;
        }

        double correlation = Correlation(Slopes, 1, 1);
        bool demanded = options.NoiseModel == NoiseModel.Correlated;
        if (demanded || IsPromising(correlation))
        {
            bool[] exposures = options.Averaged is bool given ? [given] : Best.LevelCount > 1 ? [false, true] : [Setup.Averaged];
            Estimate estimate = Best.Estimate.With(NormalNoise.LagName(1), correlation);
            Estimate[] estimates = correlation > StrongCorrelation ? [estimate, Slower(estimate, Math.Sqrt(correlation))] : [estimate];
            Try(
                "one sample",
                () => from averaged in exposures
                      from values in estimates
                      select new FrameStart(Setup with { Memory = NoiseMemory.OneSample, Averaged = averaged }, values),
                demanded ? double.NegativeInfinity : Price);
        }
    }

    /// <summary>White noise had to take much of a bead's motion for transitions, so the truth is slower and more correlated than it shows.</summary>
    private Estimate Slower(Estimate estimate, double lag)
    {
        estimate = estimate.With(NormalNoise.LagName(1), lag).With(NormalNoise.ResponseName, 1 - lag);
        foreach (Parameter rate in Best.Fit.Model.Kinetics.Parameters)
        {
            estimate = estimate.With(rate.Name, estimate[rate.Name] - 2);
        }

        for (int level = 0; level < Best.LevelCount; level++)
        {
            string width = NormalNoise.WidthName(level);
            estimate = estimate.With(width, estimate, width, Math.Log(1 - (lag * lag)) / 2);
        }

        return estimate;
    }

    private void TrySlowNoise()
    {
        if (MayRemember && Setup.Term<SlowNoise>() is null && IsPromising(double.Hypot(Correlation(Slopes, 1, 1), Correlation(Slopes, 2, 12))))
        {
            Try("slow noise", () => [new(Setup.With(SlowNoiseOf(Best, fitter.Workers)), Best.Estimate)], Price);
        }
    }

    private void TryBaseline()
    {
        if (options.Baseline == BaselineModel.Fixed)
        {
            return;
        }

        BaselineSpline? known = Setup.Term<BaselineSpline>();
        bool demanded = options.Baseline == BaselineModel.Drifting && known is null;
        (int spacing, double gain) = BaselineSearch.Promise(Slopes, BaselineSearch.Size * Math.Abs(Best.Gain));
        if (known is null && (demanded || gain > Price / 2))
        {
            Try("baseline", () => FirstBaselines(spacing), demanded ? double.NegativeInfinity : Price);
        }
        else if (known?.Spacing > BaselineSearch.ClosestKnots && gain > Price / 2)
        {
            Try("closer knots", () => [Respace(Math.Min(spacing, known.Spacing / 2))], Price);
        }

        while (Setup.Term<BaselineSpline>()?.Spacing is int now && now < Set.Signals[0].Length && Try("wider knots", () => [Respace(2 * now)], -Price / 2))
        {
            fitter.Workers.Cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>A drift as large as a step leaves parts of a trace on the wrong level, from which no climb escapes; so there are fresh starts too.</summary>
    private IEnumerable<FrameStart> FirstBaselines(int spacing)
    {
        yield return Respace(spacing);
        FrameSetup plain = Setup.With<SlowNoise>(null) with { Memory = options.NoiseModel == NoiseModel.Correlated ? Setup.Memory : NoiseMemory.None };
        yield return BaselineSearch.Afresh(Set, plain, Best.LevelCount, spacing, BaselineSearch.RunningMean(Set, 2 * spacing));
        yield return BaselineSearch.Afresh(Set, plain, Best.LevelCount, spacing, BaselineSearch.WithoutSteps(Set, spacing));
    }

    private FrameStart Respace(int spacing)
    {
        var spline = new BaselineSpline(Set, spacing, BaselineSearch.Size * Math.Max(Math.Abs(Best.Gain), 0.01));
        double[] coefficients = spline.Follow((recording, sample) => Best.BaselineAt(recording, sample) * Best.Gain);
        return new(Setup.With(spline), Best.Estimate with { Coefficients = Best.Estimate.Coefficients.SetItem(spline.Coefficients.Name, coefficients) });
    }

    /// <summary>A part that only stood in for a later one, or for a missing level, is dropped once it gains under half its price.</summary>
    private void TryFewerParts()
    {
        double refund = -Price / 2;
        if (Setup.Term<Hum>() is { } hum && HumSearch.Earning(Best.Fit, hum) is var harmonics && harmonics.Length < hum.Harmonics.Length)
        {
            harmonics = harmonics.Length == 0 && options.Hum > 0 ? [1] : harmonics;
            Try("fewer harmonics", Setup.With(harmonics.Length == 0 ? null : new Hum(Set, hum.Frequency, harmonics, hum.Coefficients.PriorWidth)), refund);
        }

        if (Setup.Term<SlowNoise>() is { } slow && !IsPromising(Best.Estimate.Coefficients[slow.Coefficients.Name].Max(Math.Abs) / 3))
        {
            Try("no slow noise", Setup.With<SlowNoise>(null), refund);
        }

        int lags = (int)Setup.Memory;
        bool needed = lags == 1 && options.NoiseModel == NoiseModel.Correlated;
        if (lags > 0 && !needed && (!IsPromising(Best.Estimate[NormalNoise.LagName(lags)] / 2) || Setup.Term<SlowNoise>() is not null))
        {
            Try("less memory", Setup with { Memory = Setup.Memory - 1 }, refund);
        }

        if (options.Baseline == BaselineModel.Auto && Setup.Term<BaselineSpline>() is not null)
        {
            Try("no baseline", Setup.With<BaselineSpline>(null), refund);
        }
    }
}

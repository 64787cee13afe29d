using MathNet.Numerics.Distributions;
using VbDcmm.Formats;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

public class HalfAmplitudeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_filtered_current_gives_its_rates_although_a_third_of_its_events_are_missed(int direction)
    {
        DwellList list = new HalfAmplitude().Idealize(Patch.Current(1, 10, direction));
        Assert.Equal([0, 2.0 * direction], list.Amplitudes, (truth, found) => Math.Abs(found - truth) < 0.1);
        Assert.InRange(list.RiseTime.Value * Patch.LowPass, 0.3, 0.42);
        Assert.All(Mechanism.Fit(Patch.Scheme, list).Parameters, rate => Assert.InRange(rate.Value / Patch.Scheme.Guess[rate.Name], 0.9, 1.1));
    }

    [Theory]
    [InlineData(0, 0, 0, "")]
    [InlineData(0.5, 0, 0, "smoothed")]
    [InlineData(0.1, 3, 0, "drifts")]
    [InlineData(0.1, 0, 0.4, "hum at 50")]
    public void Noise_drift_and_hum_leave_the_rates_alone(double noise, double drift, double hum, string warning)
    {
        TraceModel model = TraceModel.FromRates([0, 1], [10, 20], []).WithNoise(noise) with
        {
            FrameTime = 2e-4,
            Apparatus = new() { Drift = drift, HumAmplitudes = [hum] },
        };
        TimeTrace trace = new Simulator(model).Simulate(200_000, 1, 0);
        DwellList list = new HalfAmplitude { ShutLevel = 1 }.Idealize(trace);
        Assert.Equal(trace.TrueLevelPath.Count(level => level == 2) / 200_000.0, list.OpenProbability, 0.01);
        Assert.Equal([10, 20], new DwellListFits("", [list]).Rows().Select(fit => fit.Rate), (truth, rate) => Math.Abs((rate / truth) - 1) < 0.15);
        Assert.Equal(warning == "" ? 0 : 1, list.Warnings.Count);
        Assert.All(list.Warnings, text => Assert.Contains(warning, text, StringComparison.Ordinal));
    }

    [Fact]
    public void A_current_whose_baseline_may_have_slipped_gets_no_verdict()
    {
        TraceModel model = TraceModel.FromRates([0, 2], [300, 500], [0]).WithNoise(0.2) with
        {
            FrameTime = Patch.FrameTime,
            Apparatus = new() { LowPass = Patch.LowPass },
        };
        double[] signal = [.. new Simulator(model).Simulate(80_000, 3, 0).Signal];
        var random = new Random(3);
        double baseline = 0;
        var trace = new TimeTrace("wandering", Array.ConvertAll(signal, value => value + (baseline += Normal.Sample(random, 0, 0.033))), Patch.FrameTime);
        EnsembleFit fit = EnsembleAnalysis.Run([trace]);
        Assert.Equal(DisorderVerdict.Undecided, fit.Verdict);
        Assert.Contains("drift", fit.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Noise_of_a_fifth_of_the_step_is_not_smoothed_and_its_false_events_are_corrected_for()
    {
        DwellList list = new HalfAmplitude().Idealize(Patch.Current(3, 10, 1, noise: 0.4));
        Assert.InRange(list.RiseTime.Value * Patch.LowPass, 0.28, 0.4);
        Assert.All(Mechanism.Fit(Patch.Scheme, list).Parameters, rate => Assert.InRange(Patch.Scheme.Guess[rate.Name], rate.Lower, rate.Upper));
        Assert.Contains(Mechanism.Fit(Patch.Scheme, list with { Blur = null }).Parameters, rate => rate.Lower > 1.1 * Patch.Scheme.Guess[rate.Name]);
    }

    [Fact]
    public void Dwells_that_no_rates_give_behind_the_filter_fail_a_check()
    {
        DwellList list = new HalfAmplitude().Idealize(Patch.Current(1, 0.3, 1));
        SchemeFit fit = Mechanism.Fit(Patch.Scheme, list with { Blur = list.Blur with { RiseTime = 10 * list.Blur.RiseTime } });
        Assert.False(fit.Checks.Single(check => check.Check == "Filter").Passed);
    }

    [Fact]
    public void Openings_too_brief_for_a_peak_are_found_by_their_plateaus()
    {
        TimeTrace trace = Patch.Channels(Mechanism.Draft("C <> O : beta, alpha", guess: "beta=1000 alpha=8000"), 1, seed: 1, seconds: 2, direction: 1);
        Assert.Equal([0, 2], new HalfAmplitude().Idealize(trace).Amplitudes, (truth, found) => Math.Abs(found - truth) < 0.15);
    }

    [Fact]
    public void An_event_of_0_538_rise_times_just_reaches_half_amplitude() =>
        Assert.Equal([0.538, 1.011, 3], [BriefEvents.LengthOf(0), BriefEvents.LengthOf(1), BriefEvents.LengthOf(3)], (a, b) => Math.Abs(a - b) < 0.003);

    [Fact]
    public void Noise_alone_has_no_dwells()
    {
        double[] noise = [.. MathNet.Numerics.Distributions.Normal.Samples(new SeededRandom(1), 0, 1).Take(20_000)];
        Assert.Equal("NoLevels", Assert.Throws<VbDcmmException>(() => new HalfAmplitude().Idealize(new("noise", noise, 1e-4))).ErrorId);
    }

    [Fact]
    public void Missing_samples_and_double_openings_are_counted_and_never_bridged()
    {
        double[] Stay(double level, int samples) => [.. Enumerable.Repeat(level, samples)];
        double[] signal =
        [
            .. Stay(0, 50), .. Stay(-1, 30), .. Stay(-2, 7), .. Stay(-1, 20), .. Stay(0, 40), .. Stay(double.NaN, 5), .. Stay(0, 40), .. Stay(-1, 30),
        ];
        DwellList list = new HalfAmplitude { Levels = [0, -1] }.Idealize(new("patch", signal, 1));
        Assert.Equal([(0, 50), (50, 30), (87, 20), (107, 40), (152, 40), (192, 30)],
            DwellTime.List(list).Select(dwell => ((int)dwell.Start, dwell.FrameCount)));
        Assert.Equal(["7 sample(s) in 1 place(s) lie", "5 sample(s) in 1 place(s) are"], list.Warnings.Select(text => text[..29]));
    }

    [SkippableFact]
    public void Brief_openings_that_smoothing_would_merge_draw_a_warning() => Assert.Contains(
        new HalfAmplitude { ShutLevel = 1 }.Idealize(Labelled("outfinaltest78")[0]).Warnings, text => text.Contains("rough", StringComparison.Ordinal));

    [SkippableFact]
    public void Brief_openings_in_measured_noise_give_the_open_probability_of_their_labels()
    {
        IReadOnlyList<TimeTrace> columns = Labelled("outfinaltest10");
        Assert.Equal(columns[1].Signal.Average(), new HalfAmplitude { ShutLevel = 1 }.Idealize(columns[0]).OpenProbability, 0.005);
    }

    [SkippableFact]
    public void A_measured_record_gives_its_crossings_its_clusters_and_weights_that_count_its_dwells()
    {
        TimeTrace trace = TraceReader.Read(new(Repository.Shared("data/instruments/abf/test2.abf"), "test2"), new()).Traces[0];
        DwellList list = new HalfAmplitude().Idealize(trace);
        Assert.InRange(list.IntervalCount, 5500, 6100);
        Assert.Contains("beyond the last level", list.Warnings[^1], StringComparison.Ordinal);

        // Only the slowest exponential reaches beyond 0.2 s.
        DwellComponent slow = new DwellMixture(new DwellListFits("", [list]).Rows()[0], [5], default).Rows[0];
        int counted = DwellTime.List(list).Count(dwell => dwell is { Level: 1, Entered: true, Duration: > 0.2 });
        Assert.Equal(counted, slow.ExpectedCount * Math.Exp(-slow.Rate * 0.2), 2.0);
    }

    /// <summary>The current, and the true number of open channels.</summary>
    private static IReadOnlyList<TimeTrace> Labelled(string name) => TraceReader.Read(
        new TraceFile(Repository.Shared($"data/instruments/currents/{name}.csv"), name),
        new() { SignalColumns = ["2", "3"], TimeColumn = "0", FrameTime = 1e-4, MissingValue = double.NaN }).Traces;
}

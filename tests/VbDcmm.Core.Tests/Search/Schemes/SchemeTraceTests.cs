using VbDcmm.Figures.Pooling;
using VbDcmm.Fitting;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;
using static VbDcmm.Tests.Search.Schemes.Recovery;

namespace VbDcmm.Tests.Search.Schemes;

public class SchemeTraceTests
{
    private static readonly SchemeDraft Titration =
        Draft("R <> AR : kon * c, koff; AR <> O : beta, alpha", "R=1 AR=1 O=2", "kon=0.3 koff=1 beta=6 alpha=4", "c");

    private static readonly Lazy<SchemeFit> Filmed = new(
        () => Fit(Titration, Recordings(Titration.Build(), Recorder.Camera, 1, ["c=1", "c=5"])));

    [Fact]
    public void A_camera_gives_back_a_titration_with_its_levels_and_noise()
    {
        AssertRecovers(Titration.Guess, Filmed.Value);
        Assert.Equal([0.2, 0.8], Filmed.Value.Levels, (a, b) => Math.Abs(a - b) < 0.005);
        Assert.Equal([0.12, 0.12], Filmed.Value.Widths, (a, b) => Math.Abs(a - b) < 0.005);
        Assert.Equal((NoiseModel.White, Exposure.Averaged), (Filmed.Value.NoiseModel, Filmed.Value.Exposure));
        Assert.Empty(Filmed.Value.Warnings);
    }

    [Fact]
    public void A_bead_gives_back_a_titration()
    {
        SchemeFit fit = Fit(Titration, Recordings(Titration.Build(), Recorder.Bead, 1, ["c=1", "c=5"]));
        AssertRecovers(Titration.Guess, fit);
        Assert.Equal(NoiseModel.Correlated, fit.NoiseModel);
    }

    [Fact]
    public void The_sum_of_three_channels_gives_back_the_rates_of_one()
    {
        SchemeDraft truth = Draft("C <> O : beta, alpha", guess: "beta=0.3 alpha=0.5");
        var simulator = new Simulator(Model(truth).WithNoise(0.04));
        TimeTrace[] channels = [.. Enumerable.Range(0, 3).Select(index => simulator.Simulate(8000, 1, index))];
        var input = new RecordingSet();
        input.Add(new TimeTrace("patch", Enumerable.Range(0, 8000).Select(t => channels.Sum(one => one.Signal[t])), channels[0].FrameTime));
        var settings = new SchemeSettings { ChannelCount = 3 };
        SchemeFit fit = new SchemeFitter((truth with { Guess = VariableSet.Empty }).Build(), input.ForScheme(4, settings), settings).Run();
        AssertRecovers(truth.Guess, fit);
        Assert.True(fit.Adequate);
        Assert.Equal(3, ((SchemeFit)ResultCodec.Decode(ResultCodec.Encode(fit))).ChannelCount);
    }

    [Fact]
    public void A_condition_that_blurs_into_one_peak_still_follows_the_law()
    {
        SchemeDraft truth = Draft("A <> B : up * exp(x * f), down * exp(x * f)", guess: "up=0.5 down=0.7 x=1", variables: "f");
        SchemeFit fit = Fit(truth, Enumerable.Range(0, 12).Select(index =>
        {
            VariableSet force = Table(index < 4 ? "f=0" : index < 8 ? "f=1" : "f=3.4");
            TraceModel model = SchemeSimulation.ModelOf(truth.Build(), force, levels: null) with { FrameTime = 0.1, Exposure = FrameExposure.Averaged };
            return new Simulator(model.WithNoise(0.15)).Simulate(800, 1, index) with { Variables = force };
        }));
        Assert.InRange(fit.Parameters.Single(parameter => parameter.Name == "x").Value, 0.94, 1.06);
    }

    [Fact]
    public void Few_photons_give_back_two_rates()
    {
        SchemeDraft truth = Draft("A <> B : up, down", guess: "up=0.5 down=0.8");
        var simulator = new Simulator(Model(truth) with { Apparatus = new() { PhotonCount = 4 } });
        SchemeFit fit = Fit(truth, Enumerable.Range(0, 20).Select(index => simulator.Simulate(1000, 1, index)));
        AssertRecovers(truth.Guess, fit);
        Assert.Equal(NoiseModel.Counts, fit.NoiseModel);
    }

    [Theory]
    [InlineData("A <> B <> C", "k_A_B=1 k_B_A=1 k_B_C=1 k_C_B=1", "A <> B", "shows 3 levels")]
    [InlineData("A <> B", "k_A_B=1 k_B_A=1", "A <> B <> C", "does not show 3")]
    public void A_wrong_number_of_levels_is_warned_of(string truth, string rates, string fitted, string warning)
    {
        TimeTrace trace = new Simulator(Model(Draft(truth, guess: rates))).Simulate(3000, 1);
        Assert.Contains(Fit(Draft(fitted), [trace]).Warnings, text => text.Contains(warning, StringComparison.Ordinal));
    }

    [Fact]
    public void Paths_come_in_the_inputs_order_and_their_probabilities_are_fair()
    {
        NodePath[] paths = Filmed.Value.Paths(new(1));
        Assert.Equal(Filmed.Value.Recordings.Select(trace => trace.Name), paths.Select(path => path.Filtered.Name));
        var frames = paths.SelectMany(path => path.Nodes.Select((node, t) => (
            Level: path.Filtered.LevelPath[t] == path.Filtered.Trace.TrueLevelPath![t] ? 1.0 : 0,
            Node: node == path.Filtered.Trace.TrueStatePath![t] ? 1.0 : 0,
            Chance: path.Chances[t]))).ToArray();
        Assert.InRange(frames.Average(frame => frame.Level), 0.96, 1);
        Assert.InRange(frames.Average(frame => frame.Node), 0.8, 1);
        Assert.Equal(frames.Where(frame => frame.Level == 1).Average(frame => frame.Node), frames.Average(frame => frame.Chance), 0.02);
    }

    [Fact]
    public void Each_condition_has_its_own_rates()
    {
        SchemeRate[] binding = [.. SchemeRates.Of(Filmed.Value).Where(rate => rate.From == "R")];
        SchemeParameter kon = Filmed.Value.Parameters[0];
        Assert.Equal(["c = 1", "c = 5"], binding.Select(rate => rate.Condition));
        Assert.Equal([5 * kon.Value, 5 * kon.Lower, 5 * kon.Upper], [binding[1].Rate, binding[1].Lower, binding[1].Upper], (a, b) =>
            Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(0.0, 1, 1.4)]
    [InlineData(0.6, 2.5, 6)]
    public void The_limits_widen_as_much_as_the_molecules_differ(double spread, double least, double most)
    {
        SchemeDraft truth = Draft("A <> B : up, down", guess: "up=1 down=1");
        var simulator = new Simulator(Model(truth) with { RateSpread = spread });
        SchemeFit fit = Fit(truth, Enumerable.Range(0, 30).Select(index => simulator.Simulate(1000, 1, index)));
        SchemeRate[] alike = SchemeRates.Of(new(fit.Scheme, fit.Estimate with { Scatter = null }) { Conditions = fit.Conditions });
        Assert.All(SchemeRates.Of(fit).Concat(SchemeRates.Of(fit, new(1000, 1))).Zip([.. alike, .. alike]), pair =>
            Assert.InRange(Math.Log(pair.First.Upper / pair.First.Lower) / Math.Log(pair.Second.Upper / pair.Second.Lower), least - 1e-9, most));
    }

    [Theory]
    [InlineData(Recorder.Camera)]
    [InlineData(Recorder.Dwells)]
    internal void The_curve_of_the_dwells_follows_their_histogram_and_a_file_keeps_all(Recorder recorder)
    {
        SchemeFit fit = recorder == Recorder.Camera
            ? Filmed.Value
            : Fit(Titration, Recordings(Titration.Build(), recorder, 1, ["c=1", "c=5"]));
        var loaded = (SchemeFit)ResultCodec.Decode(ResultCodec.Encode(fit));
        Assert.Equal(ResultCodec.Key([fit]), ResultCodec.Key([loaded]));
        Assert.Equal(SchemeRates.Of(fit), SchemeRates.Of(loaded));
        Assert.Equal(4, DwellHistogram.List(loaded, new(1)).Count);
        AssertFollows(loaded);
    }

    [Fact]
    public void The_curve_of_the_dwells_allows_for_the_critical_time_and_for_short_records()
    {
        KineticScheme truth = Draft("A <> B : a, b; B <> O : beta, alpha", "A=1 B=1 O=2", "a=1 b=4 beta=15 alpha=8").Build();
        DwellSimulator simulator = DwellSimulator.Of(truth, VariableSet.Empty);
        var random = new SeededRandom(1);
        List<Interval> brief = [.. Enumerable.Range(0, 4000).SelectMany(_ => simulator.Draw(random, int.MaxValue, 2).Append(new(0, 0)))];
        foreach (DwellList list in new[] { new DwellRule(0.02).Apply("brief", brief, cutAtEnds: true),
            Dwells(truth, 20000, new(0.02, 0.3, Burst: true)) })
        {
            AssertFollows(new SchemeFitter(truth, new DwellMeasurement([list]), new() { MaxIterations = 0 }).Run());
        }
    }

    private static void AssertFollows(SchemeFit fit)
    {
        double[] squares =
        [
            .. DwellHistogram.List(fit, new(1)).SelectMany(histogram => histogram.Counts.Zip(histogram.Expected))
                .Where(bin => bin.Second > 5).Select(bin => Math.Pow(bin.First - bin.Second, 2) / bin.Second),
        ];
        Assert.InRange(squares.Sum(), 0, MathNet.Numerics.Distributions.ChiSquared.InvCDF(squares.Length, 0.999));
    }

    private static TraceModel Model(SchemeDraft truth) =>
        SchemeSimulation.ModelOf(truth.Build(), VariableSet.Empty, levels: null) with { Exposure = FrameExposure.Averaged };

    private static SchemeFit Fit(SchemeDraft draft, IEnumerable<TimeTrace> traces)
    {
        var input = new RecordingSet();
        traces.ToList().ForEach(trace => input.Add(trace));
        return Fit(draft, input);
    }

    private static SchemeFit Fit(SchemeDraft draft, RecordingSet input)
    {
        KineticScheme scheme = (draft with { Guess = VariableSet.Empty }).Build();
        return new SchemeFitter(scheme, input.ForScheme(scheme.LevelCount, new()), new()).Run();
    }
}

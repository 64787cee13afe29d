using MathNet.Numerics.Distributions;
using VbDcmm.Formats;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Instruments.Frames;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

public class CurrentTests
{
    [Theory]
    [InlineData(1, 2)]
    [InlineData(-1, 1)]
    public void A_filtered_current_gives_its_rates_with_no_options_whichever_way_it_flows(int direction, int openLevel)
    {
        SchemeFit fit = Patch.Fit(Patch.Scheme, Patch.Current(2, 10, direction));
        AssertRates(Patch.Scheme, fit);
        Assert.Equal(openLevel, fit.Scheme.NodeLevels[2]);
        Assert.Equal(2.0 * direction, fit.Levels[openLevel - 1], 0.05);
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData("C <> O", -1, 0, null, 300, "")]
    [InlineData("O <> C", -1, 0, null, 1000, "")]
    [InlineData("R <> AR*", -1, 0, null, 300, "")]
    [InlineData("X <> Y", -1, 0, null, 1000, "-ShutLevel 2")]
    [InlineData("X <> Y", -1, 0, 2, 300, "")]
    [InlineData("C <> O", -1, 5, 2, 300, "")]
    [InlineData("Open <> Closed", 1, 0, null, 300, "")]
    [InlineData("C <> O", 1, -12, null, 300, "")]
    public void Names_or_ShutLevel_put_the_shut_nodes_of_a_current_on_its_shut_level(
        string step, int direction, double offset, int? shutLevel, double firstRate, string warning)
    {
        // An unnamed signal that rises from zero, or lies far from it, may be FRET or a force, and keeps the scheme as it is.
        TimeTrace trace = Patch.Channels(Mechanism.Draft("C <> O : b, a", guess: "b=300 a=1000"), 1, seed: 1, seconds: 0.5, direction, frameTime: 5e-5);
        trace = new("patch", trace.Signal.Select(value => value + offset), trace.FrameTime);
        SchemeFit fit = Patch.Fit(Mechanism.Draft($"{step} : first, second"), trace, new() { ShutLevel = shutLevel });
        Assert.InRange(fit.Parameters[0].Value / firstRate, 0.7, 1.4);
        Assert.Equal(warning == "" ? 0 : 1, fit.Warnings.Count(text => text.Contains("-ShutLevel", StringComparison.Ordinal)));
        Assert.All(fit.Warnings, text => Assert.Contains(warning, text, StringComparison.Ordinal));
    }

    [Fact]
    public void Noise_that_is_added_behind_the_filter_leaves_the_rates_alone()
    {
        var random = new SeededRandom(1);
        IEnumerable<double> signal = Patch.Current(2, 10, -1, noise: 0).Signal.Select(value => value + Normal.Sample(random, 0, 0.2));
        AssertRates(Patch.Scheme, Patch.Fit(Patch.Scheme, new TimeTrace("patch", signal, Patch.FrameTime)));
    }

    [Theory]
    [InlineData(4e-4, 0.12)]
    [InlineData(0, 0.4)]
    public void A_bead_or_sharp_steps_are_not_taken_for_a_filtered_current(double relaxation, double noise)
    {
        TraceModel model = TraceModel.FromRates([0, 1], [50, 50], []).WithNoise(noise);
        model = model with { FrameTime = 1e-4, Apparatus = new() { RelaxationTime = relaxation } };
        Assert.IsType<FrameMeasurement>(RecordingSet.Of([new Simulator(model).Simulate(20_000, 1, 0)]).ForScheme(2, new()));
    }

    [Theory]
    [InlineData("beta=100 alpha=200", 2, -1, false, false)]
    [InlineData("beta=40 alpha=2000", 5, -1, false, true)]
    [InlineData("beta=1000 alpha=40", 5, 1, true, true)]
    public void Several_channels_give_the_rates_of_one_even_if_levels_are_not_visited(string rates, int count, int direction, bool asList, bool hidesLevels)
    {
        SchemeDraft scheme = Mechanism.Draft("C <> O : beta, alpha", guess: rates);
        TimeTrace trace = Patch.Channels(scheme, count, seed: 1, seconds: 6, direction, frameTime: 5e-5);
        SchemeFit fit = Patch.Fit(scheme, asList ? new HalfAmplitude().Idealize(trace) : trace, new() { ChannelCount = count });
        AssertRates(scheme, fit);
        Assert.Equal(hidesLevels, fit.Levels.Count <= count);
    }

    [SkippableFact]
    public void Five_channels_on_a_drifting_baseline_give_the_open_probability_of_their_labels()
    {
        var file = new TraceFile(Repository.Shared("data/instruments/currents/outfinaltest985sined.csv"), "five");
        TimeTrace trace = TraceReader.Read(file, new() { SignalColumns = ["2"], TimeColumn = "0", FrameTime = 1e-4, MissingValue = double.NaN }).Traces[0];
        SchemeFit fit = Patch.Fit(Mechanism.Draft("C <> O : beta, alpha"), trace, new() { ChannelCount = 5 });
        Assert.Equal(0.713, fit.Parameters[0].Value / fit.Parameters.Sum(rate => rate.Value), 0.02);
    }

    private static void AssertRates(SchemeDraft truth, SchemeFit fit) =>
        Assert.All(fit.Parameters, rate => Assert.InRange(rate.Value / truth.Guess[rate.Name], 0.9, 1.1));
}

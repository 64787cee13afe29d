using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

public class GatingModeTests
{
    private static readonly DwellRule Rule = new(68e-6);

    [Fact]
    public void Two_modes_come_with_their_open_probabilities_and_their_dwells()
    {
        EnsembleFit fit = EnsembleAnalysis.Run([Mechanism.Dwells(Patch.TwoModes.Build(), 4000, Rule)], threads: 1);
        Assert.Equal((DisorderVerdict.Dynamic, 2), (fit.Verdict, fit.StateCount));
        Assert.Equal([200.0 / 2200, 2000.0 / 2700], [fit.OpenProbabilityIn(0).Value, fit.OpenProbabilityIn(1).Value], (a, b) => Math.Abs(a - b) < 0.02);

        // The mean shut time of each mode, on the decoded path.
        double MeanShut(int state) =>
            DwellTime.List(fit.Molecules[0]).Where(dwell => (dwell.Level, dwell.State) == (1, state)).Average(dwell => dwell.Duration);
        Assert.InRange(MeanShut(1), 5e-3, 7e-3);
        Assert.InRange(MeanShut(2), 0.5e-3, 0.7e-3);
        Assert.Equal(fit.Summary, ((EnsembleFit)ResultCodec.Decode(ResultCodec.Encode(fit))).Summary);
    }

    [Fact]
    public void Bursts_are_one_mode_whose_rates_count_every_opening()
    {
        EnsembleFit fit = EnsembleAnalysis.Run([Mechanism.Dwells(Patch.Scheme.Build(), 10_000, Rule)], threads: 1);
        Assert.Equal((DisorderVerdict.Flicker, 1, 2), (fit.Verdict, fit.StateCount, fit.SubStateCount));

        // A sixth of the shut time is spent in the node that opens.
        Assert.InRange(fit.Overall.Find(QuantityKey.Transition(0, 0, 1)).Estimate.Value / (11000.0 / 6), 0.85, 1.15);
        Assert.InRange(fit.Overall.Find(QuantityKey.Transition(0, 1, 0)).Estimate.Value / 2000, 0.9, 1.1);
    }

    [Theory]
    [InlineData(300, 1)]
    [InlineData(20, 2)]
    public void A_state_is_a_mode_only_if_a_visit_holds_several_openings(double switchRate, int modes)
    {
        // Each state shows about 1,600 jumps a second: five a visit, or 80.
        SchemeDraft draft = Patch.TwoModes with { Guess = Mechanism.Table($"b=1000 a=8000 b2=8000 a2=1000 s={switchRate}") };
        EnsembleFit fit = EnsembleAnalysis.Run([Mechanism.Dwells(draft.Build(), 4000, new(1e-5))], threads: 1);
        Assert.Equal((modes, 2), (fit.StateCount, fit.SubStateCount));
    }

    [Fact]
    public void A_long_silence_that_either_mode_follows_is_a_state_of_its_own()
    {
        SchemeDraft draft = Mechanism.Draft(
            "C <> O : b, a; D <> P : b2, a2; C <> S : s, r; D <> S : s2, r", "C=1 O=2 D=1 P=2 S=1", "b=5000 a=300 b2=3000 a2=3000 s=100 s2=20 r=0.5");
        EnsembleFit fit = EnsembleAnalysis.Run([Mechanism.Dwells(draft.Build(), 6000, Rule)], threads: 1);
        IEnumerable<double> open = Enumerable.Range(0, fit.StateCount).Select(state => fit.OpenProbabilityIn(state).Value);
        Assert.Equal([0, 0.5, 0.94], open.Order(), (a, b) => Math.Abs(a - b) < 0.03);
        int silent = 1 + Enumerable.Range(0, 3).MinBy(fit.OpenProbabilityIn);
        Assert.All(DwellTime.List(fit.Molecules[0]).Where(dwell => dwell.Duration > 0.2), dwell => Assert.Equal(silent, dwell.State));
    }

    [Fact]
    public void Patches_that_differ_and_never_switch_are_static()
    {
        DwellList Patch(int seed) =>
            Mechanism.Dwells(Mechanism.Draft("C <> O : b, a", guess: seed % 2 == 0 ? "b=200 a=2000" : "b=2000 a=700").Build(), 400, Rule, seed);
        Assert.Equal(DisorderVerdict.Static, EnsembleAnalysis.Run(Enumerable.Range(1, 6).Select(Patch), threads: 1).Verdict);
    }

    [Fact]
    public void A_current_has_the_modes_and_the_events_of_its_dwell_list()
    {
        TimeTrace trace = Patch.Channels(Patch.TwoModes, 1, seed: 1, seconds: 3, direction: -1, frameTime: 5e-5);
        EnsembleFit fit = EnsembleAnalysis.Run([trace], threads: 1);
        DwellList list = new HalfAmplitude().Idealize(trace);
        Assert.Equal((2, 2), (fit.StateCount, fit.ShutLevel));
        Assert.Equal(list.DwellCount, fit.Fits[0].Filtered.TransitionCount, 0.02 * list.DwellCount);
        Assert.Equal([0.09, 0.74], [fit.OpenProbabilityIn(0).Value, fit.OpenProbabilityIn(1).Value], (a, b) => Math.Abs(a - b) < 0.04);
    }
}

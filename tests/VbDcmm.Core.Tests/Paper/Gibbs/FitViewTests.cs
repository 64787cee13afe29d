using VbDcmm.Markov;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Results;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Paper.Gibbs;

/// <summary>The frames, states and simulations of a fit that visits states 2 and 4 of 4, as one trace of an ensemble may.</summary>
public class FitViewTests
{
    private static readonly DcmmFit Fit = KnownFit.Of(
        string.Concat(Enumerable.Repeat("1111111333", 200).Concat(Enumerable.Repeat(new string('1', 20) + new string('3', 80), 60))),
        new string('4', 2000) + new string('2', 6000), 3, 4);

    [Fact]
    public void States_have_their_own_numbers_and_closed_form_values()
    {
        HiddenState[] states = HiddenState.List(Fit);
        Assert.Equal([(2, 0.75, 1, 119), (4, 0.25, 1, 400)], states.Select(state => (state.State, state.Occupancy, state.VisitCount, state.TransitionCount)));
        double up = 201.0 / 1403, down = 201.0 / 603;
        Assert.Equal([down / (up + down), 0, up / (up + down)], states[1].LevelShares, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(0.1 * 7000, states[0].Lifetime!.Value, 1.0);
        Assert.Equal(0.1 * 3001 / 2, states[1].Lifetime!.Value, 1.0);
        Assert.Null(HiddenState.List(KnownFit.Of("1122", "2222", 2, 2)).Single().Lifetime);
    }

    [Theory]
    [InlineData(FrameExposure.Instant)]
    [InlineData(FrameExposure.Averaged)]
    public void A_simulation_has_the_fits_rates_and_enters_nothing_unvisited(FrameExposure exposure)
    {
        var simulator = new Simulator(FitModel.Of(Fit, exposure));
        TimeTrace twin = simulator.Simulate(500_000, 1);
        Assert.Equal([2, 4], twin.TrueStatePath!.Distinct().Order());
        Assert.Equal([1, 3], twin.TrueLevelPath!.Distinct().Order());
        double up = Enumerable.Range(0, twin.FrameCount - 1).Where(t => twin.TrueStatePath![t] == 4 && twin.TrueLevelPath![t] == 1)
            .Average(t => twin.TrueLevelPath![t + 1] == 3 ? 1.0 : 0);
        Assert.Equal(201.0 / 1403, up, 0.005);
        Assert.All(Enumerable.Range(0, 50), index => Assert.Equal(0, simulator.Simulate(2, 1, index).TrueStatePath![0] % 2));
    }

    [Fact]
    public void State_probabilities_are_those_of_enumeration()
    {
        DcmmFit fit = KnownFit.Of("111101212122", "111102222222", 2, 2);
        fit.Posterior.SwitchRow(0)[0] = fit.Posterior.SwitchRow(1)[1] = 8;
        ChainTable weights = fit.Posterior.Weights();
        var paths = EveryStatePath.Of(fit.Filtered.LevelPath.Span.ToArray(), 2, 2)
            .Select(path => (path.States, Weight: EveryStatePath.Likelihood(weights, path.Counts))).ToArray();
        foreach (TraceFrame row in TraceFrame.List(fit.Filtered.Trace, fit.Filtered, fit))
        {
            double exact = paths.Where(path => path.States[Math.Min(row.Frame, 10)] + 1 == row.State).Sum(path => path.Weight) / paths.Sum(path => path.Weight);
            Assert.Equal(row.Frame == 4 ? -1 : exact, row.StateProbability ?? -1, 1e-6);
        }
    }

    [Fact]
    public void Frames_keep_their_original_numbers_and_a_fits_own_probabilities()
    {
        DcmmFit fit = KnownFit.Of("112", "111", 2, 1, frameTime: 0.5) with { StateProbability = [0.25f, 0.5f, 0.75f] };
        Assert.Equal(
            [(10, 5, 1, 0.25), (11, 5.5, 1, 0.5), (12, 6, 2, 0.75)],
            TraceFrame.List(fit.Filtered.Trace with { FirstFrame = 10 }, fit.Filtered, fit)
                .Select(row => (row.Frame, row.Time, row.LevelMean!.Value, row.StateProbability!.Value)));
    }
}

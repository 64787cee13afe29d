using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Results;

namespace VbDcmm.Tests.Paper.Evidence;

public class CalibrationTests
{
    [Fact]
    public void A_shuffle_draws_every_path_with_the_same_steps_equally_often()
    {
        byte[] path = [1, 2, 2, 3, 1, 1, 3, 2, 1, 2], states = [.. path.Select(_ => (byte)1)];
        static string StepsOf(byte[] levels) => levels[0] + string.Concat(levels.Zip(levels.Skip(1), (from, to) => (10 * from) + to).Order());
        string[] all =
        [
            .. Enumerable.Range(0, 59_049).Select(code => path.Select((_, t) => (byte)(1 + (code / (int)Math.Pow(3, t) % 3))).ToArray())
                .Where(levels => StepsOf(levels) == StepsOf(path)).Select(levels => string.Concat(levels)).Order(),
        ];
        var random = new SeededRandom(1);
        var drawn = Enumerable.Range(0, 400 * all.Length).ToLookup(_ => string.Concat(PathShuffle.WithinStates(path, states, 4, random)));
        Assert.Equal(all, drawn.Select(group => group.Key).Order());
        Assert.All(drawn, group => Assert.InRange(group.Count(), 320, 480));
    }

    [Fact]
    public void A_shuffle_keeps_the_gaps_and_each_states_own_levels()
    {
        byte[] levels = [1, 2, 1, 1, 0, 0, 3, 4, 4, 3, 2, 2, 1], states = [1, 1, 1, 1, 0, 0, 3, 3, 3, 3, 1, 1, 1];
        byte[] twin = PathShuffle.WithinStates(levels, states, 4, new(1));
        Assert.NotEqual(levels, twin);
        Assert.Equal(levels.Zip(states).Order(), twin.Zip(states).Order());
    }

    [Theory]
    [InlineData(5, 3000, 0)]
    [InlineData(8, 3000, 0)]
    [InlineData(6, 3000, 20)]
    public void Many_levels_give_no_false_states_where_the_largest_evidence_does(int levelCount, int frames, int gapEvery)
    {
        DcmmFit[] fits = [.. Paths(levelCount, [0.4], frames, 60, gapEvery).Select(path => EvidenceScan.Run(path, new() { MaxStateCount = 3 }))];
        Assert.InRange(fits.Count(fit => fit.PaperStateCount > 1), 20, 60);
        Assert.InRange(fits.Count(fit => fit.StateCount > 1), 0, 3);
    }

    [Fact]
    public void With_many_levels_a_true_second_state_is_kept_and_a_false_third_is_not()
    {
        DcmmFit[] fits = [.. Paths(7, [0.3, 1.2], 5000, 10).Select(path => EvidenceScan.Run(path, new() { MaxStateCount = 3 }))];
        Assert.InRange(fits.Count(fit => fit.PaperStateCount == 3), 5, 10);
        Assert.InRange(fits.Count(fit => fit.StateCount == 2), 9, 10);
    }

    [Fact]
    public void Calibration_leaves_the_papers_numbers_alone()
    {
        FilteredTrace path = Paths(8, [0.4], 3000, 1).First();
        DcmmFit fit = EvidenceScan.Run(path), plain = EvidenceScan.Uncalibrated(path, new(), default);
        Assert.True(fit.StateCount < plain.StateCount);
        Assert.Equal(plain.Models.Select(Numbers), fit.Models.Select(Numbers));
        static object Numbers(DcmmFit model) => (model.Bound, model.F, model.Evidence, model.EvidenceGain, model.StateCount);
    }

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.99, 1)]
    [InlineData(1.01, 2)]
    public void A_state_must_gain_a_nat(double gain, int stateCount)
    {
        DcmmFit chosen = ModelFamily.Choose([KnownFit.Of("1122", "1111", 2, 1), KnownFit.Of("1122", "1122", 2, 2) with { Evidence = gain }]);
        Assert.Equal((stateCount, 2, gain), (chosen.StateCount, chosen.PaperStateCount, chosen.EvidenceGain));
    }

    [Theory]
    [InlineData(-0.01, false)]
    [InlineData(0.01, true)]
    public void Only_a_gain_under_the_sure_one_is_put_to_the_shuffles(double excess, bool accepted)
    {
        FilteredTrace path = Paths(4, [0.4], 10_000, 1).First();
        var scan = new PathScan(path.LevelPath.Span, 4, new() { MaxStateCount = 2 }, Lanes.Width, default);
        DcmmFit single = EvidenceScan.Run(path, new() { MaxStateCount = 1 });
        Assert.Equal(accepted, Calibration.BeatsChance(scan, single, stateCount: 1, Calibration.SureGain(4) + excess, default));
    }

    internal static IEnumerable<FilteredTrace> Paths(int levelCount, double[] exitRates, int frames, int count, int gapEvery = 0)
    {
        IEnumerable<double> rates = exitRates.SelectMany(exit => Enumerable.Repeat(exit / (levelCount - 1), levelCount * (levelCount - 1)));
        var simulator = new Simulator(TraceModel.FromRates(Enumerable.Range(1, levelCount).Select(level => (double)level), rates, [0.01]));
        for (int index = 0; index < count; index++)
        {
            byte[] levels = new byte[frames];
            simulator.SimulatePaths(1, index, levels, []);
            yield return LevelPaths.AsFiltered([.. levels.Select((level, t) => gapEvery > 0 && t % gapEvery == 0 ? (byte)0 : level)], levelCount);
        }
    }
}

using VbDcmm.Cleaning.Photons;
using VbDcmm.Fitting;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Photons;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

public class PhotonEnsembleTests
{
    private static readonly Workers One = new(1);
    private static readonly EnsembleSettings Open = new() { LevelCount = PhotonMeasurement.UsualLevelCounts, MaxStateCount = 3 };
    private static readonly Detection Surface = new(1e4, 4) { BackgroundRate = 500 },
    Focus = new(2e5, 30) { BurstTime = 1e-3, BackgroundRate = 1000 };

    [Fact]
    public void Two_states_are_not_taken_for_more_levels_and_each_photon_gets_its_own()
    {
        PhotonStream molecule = Simulate([0.2, 0.8], [150, 150, 900, 900], Surface);
        EnsembleFit fit = EnsembleAnalysis.Run([molecule], Open, threads: 1);
        Assert.Equal((DisorderVerdict.Dynamic, 2, 2, true), (fit.Verdict, fit.LevelCount, fit.StateCount, fit.Adequate));
        Assert.All(fit.Levels.Zip([0.2, 0.8]), pair => Assert.Equal(pair.Second, pair.First, 0.012));
        Assert.All(EnsembleRates.Of(fit).Rows.Zip([150.0, 150, 900, 900]),
            pair => Assert.InRange(pair.First.Rate / pair.Second, 0.8, 1.25));
        double Right(PhotonSeries<byte> truth, PhotonSeries<byte> path) =>
            truth.Zip(path).Where(pair => pair.First > 0).Average(pair => pair.First == pair.Second ? 1 : 0);
        Assert.InRange(Right(molecule.TrueStates!, fit.Bursts[0].StatePath), 0.88, 1);
        Assert.Equal(fit.Bursts[0].LevelProbability.Average(), Right(molecule.TrueLevels!, fit.Bursts[0].LevelPath), 0.02);
    }

    [Fact]
    public void Three_levels_are_counted_and_too_few_give_no_verdict()
    {
        PhotonStream molecule = Simulate([0.1, 0.5, 0.9], [100, 20, 100, 100, 20, 100], Surface with { Duration = 2 });
        EnsembleFit fit = EnsembleAnalysis.Run([molecule], Open, threads: 1);
        Assert.Equal((DisorderVerdict.NoDisorder, 3), (fit.Verdict, fit.LevelCount));
        EnsembleFit narrow = EnsembleAnalysis.Run([molecule], new() { MaxStateCount = 1 }, threads: 1);
        Assert.Contains("-LevelCount 3", narrow.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_molecules_at_once_make_no_level_or_state_and_fewer_false_transitions()
    {
        IReadOnlyList<PhotonStream> bursts = BurstSearch.Run(Simulate([0.2, 0.8], [0, 0], Focus with { BurstRate = 50 }), new()).Bursts;
        double Rate(IEnumerable<PhotonStream> molecules) =>
            Math.Exp(new PhotonLevels([.. molecules], One, 300).With(2).KineticValues.Average());
        Assert.InRange(Rate(bursts) / Rate(bursts.Select(burst => burst with { PairChance = 0 })), 0, 0.75);
        EnsembleFit fit = EnsembleAnalysis.Run(bursts, Open, threads: 1);
        Assert.Equal((2, 1), (fit.LevelCount, fit.StateCount));
        Assert.Contains(fit.Warnings, text => text.Contains("outlast a burst", StringComparison.Ordinal));
    }

    [Fact]
    public void The_slopes_of_bursts_that_may_be_pairs_match_their_differences()
    {
        IReadOnlyList<PhotonStream> bursts =
            BurstSearch.Run(Simulate([0.2, 0.8], [500, 500], Focus with { BurstRate = 100, Duration = 2 }), new()).Bursts;
        Model model = new PhotonLevels(bursts, One, 300).With(2).Model;
        Assert.NotNull(((PhotonInstrument)model.Instrument).AsPairs);
        double[] start = [6, 7, -1, 1];
        Posterior At(int moved, double step) => new(model, [], [.. start.Select((value, p) => p == moved ? value + step : value)], One);
        Assert.All(Enumerable.Range(0, 4), p => Assert.Equal((At(p, 1e-4).Value - At(p, -1e-4).Value) / 2e-4, At(p, 0).Gradient[p], 1e-3));
    }

    [Fact]
    public void Neither_order_nor_threads_nor_a_stay_in_the_result_file_change_a_fit()
    {
        PhotonChannel[] direct = [PhotonChannel.DirectAcceptor, PhotonChannel.DirectAcceptor];
        PhotonStream empty = new("no donor", new long[] { 5, 9 }, direct) { TickTime = 1e-8 };
        PhotonStream[] bursts = [empty,
            .. BurstSearch.Run(Simulate([0.2, 0.8], [2000, 1000], Focus with { TwoLasers = true }), new() { Leakage = 0.05 }).Bursts];
        EnsembleFit fit = EnsembleAnalysis.Run(bursts, Open, threads: 1),
        reversed = EnsembleAnalysis.Run([.. Enumerable.Reverse(bursts)], Open, threads: 2);
        var stored = (EnsembleFit)ResultCodec.Decode(ResultCodec.Encode(fit));
        Assert.Equal(EnsembleRates.Of(fit).Rows, EnsembleRates.Of(reversed).Rows);
        Assert.Equal(EnsembleRates.Of(fit).Rows, EnsembleRates.Of(stored).Rows);
        Assert.Equal(fit.Bursts[1].LevelPath, reversed.Bursts[^2].LevelPath);
        Assert.Equal(ResultCodec.Key([fit]), ResultCodec.Key([stored]));
        Assert.Equal(bursts.Select(burst => (burst.Efficiency, burst.PairChance)),
            stored.Bursts.Select(burst => (burst.Efficiency, burst.Stream.PairChance)));
    }

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(0.65, true)]
    public void Levels_are_resolved_only_if_they_differ(double upper, bool resolved)
    {
        var levels = new PhotonLevels([Simulate([0.499, upper], [20, 20], Surface with { Duration = 2 })], One, 300);
        Assert.Equal(resolved, levels.IsResolved(levels.With(2)));
    }

    [Fact]
    public void Long_recordings_get_levels_of_their_own_where_they_differ()
    {
        bool Scatters(double spread)
        {
            var simulator = new PhotonSimulator(TraceModel.FromRates([0.2, 0.8], [100, 100], [0]) with { LevelSpread = spread },
                Surface with { Duration = 0.3 });
            Fit fit = new PhotonLevels([.. Enumerable.Range(0, 10).Select(index => simulator.Simulate(1, index))], One, 300).With(2);
            return fit.Model.Parameters.Any((Parameter parameter) => parameter.Scatter > 0);
        }

        Assert.Equal((false, true), (Scatters(0), Scatters(0.04)));
    }

    [Theory]
    [InlineData(3, DisorderVerdict.NoDisorder)]
    [InlineData(12, DisorderVerdict.Static)]
    public void A_verdict_of_disorder_needs_more_than_a_few_odd_molecules(int fast, DisorderVerdict verdict)
    {
        PhotonStream Molecule(int index) => new PhotonSimulator(
            TraceModel.FromRates([0.2, 0.8], index < fast ? [1500, 1500] : [200, 200], [0]), Surface with { Duration = 0.04 }).Simulate(1, index);
        EnsembleFit fit = EnsembleAnalysis.Run(Enumerable.Range(0, 50).Select(Molecule), new() { MaxStateCount = 2 }, threads: 1);
        Assert.Equal(verdict, fit.Verdict);
        Assert.Equal(fast == 3, fit.Warnings.Any(text => text.Contains("odd molecules", StringComparison.Ordinal)));
    }

    private static PhotonStream Simulate(double[] levels, double[] rates, Detection detection) =>
        new PhotonSimulator(TraceModel.FromRates(levels, rates, [5]), detection).Simulate(seed: 1);
}

using VbDcmm.Fitting;
using VbDcmm.Formats.Photons;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Photons;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

/// <summary>A third colour, a blinking acceptor, and levels that differ in brightness.</summary>
public class DyeTests
{
    private static readonly Workers One = new(1);
    private static readonly EnsembleSettings LevelsAlone = new() { LevelCount = [1, 2, 3], MaxStateCount = 1 };

    [Fact]
    public void Levels_that_differ_only_in_the_second_acceptor_are_found_and_stored()
    {
        var made = new MadePhotons(1) { Duration = 10, Efficiencies = [0.7, 0.7], SecondShares = [0.2, 0.8], SwitchRate = 2000, Background = 200 };
        EnsembleFit fit = EnsembleAnalysis.Run(made.Molecules(), LevelsAlone, threads: 1);
        Assert.Equal([0.7, 0.7], fit.Levels, Within(0.02));
        Assert.Equal([0.2, 0.8], fit.SecondAcceptorShares.Order(), Within(0.03));
        Assert.All(EnsembleRates.Of(fit).Rows, row => Assert.InRange(2000, row.Lower, row.Upper));
        Assert.True(fit.Adequate);

        var stored = (EnsembleFit)ResultCodec.Decode(ResultCodec.Encode(fit));
        Assert.Equal(fit.SecondAcceptorShares, stored.SecondAcceptorShares);
        Assert.Equal(fit.Bursts[0].DyeShares, stored.Bursts[0].DyeShares);
        Assert.Equal(fit.Bursts[0].Stream.SecondAcceptorShare, stored.Bursts[0].Stream.SecondAcceptorShare);

        EnsembleFit tooFew = EnsembleAnalysis.Run(made.Molecules(), LevelsAlone with { LevelCount = [1] }, threads: 1);
        Assert.Contains(tooFew.Checks, check => check is { Check: "Histogram", Passed: false });
    }

    [Fact]
    public void Blinks_under_two_lasers_fail_no_check()
    {
        MadePhotons made = FlawedSetUp.Random(2100, "alternating", onSurface: true);
        Assert.True(EnsembleAnalysis.Run(made.Molecules(), LevelsAlone with { LevelCount = [2] }, threads: 1).Adequate);
    }

    [Fact]
    public void Two_and_three_colours_are_not_pooled()
    {
        PhotonStream two = new("two", new long[] { 1, 5 }, new[] { PhotonChannel.Donor, PhotonChannel.Acceptor });
        Assert.Equal("MixedColours", Assert.Throws<VbDcmmException>(() => new PhotonLevels([two, two with { HasSecondAcceptor = true }], One, 9)).ErrorId);
    }

    [Theory]
    [InlineData("pulsed")]
    [InlineData("alternating")]
    public void A_blink_is_no_level_but_a_low_level_is(string lasers)
    {
        MadePhotons Made(double[] levels, double blinkRate) =>
            new MadePhotons(1) { Duration = 0.6, SteadyRate = 4e4, Efficiencies = levels, SwitchRate = 1000, BlinkRate = blinkRate, BlinkTime = 1e-3 }
                .With(lasers);
        MadePhotons made = Made([0.7], blinkRate: 200);
        IReadOnlyList<PhotonStream> blinking = made.Molecules();
        EnsembleFit fit = EnsembleAnalysis.Run(blinking, LevelsAlone, threads: 1);
        Assert.Equal(0.7, Assert.Single(fit.Levels), 0.02);

        // A path with no blinks would be right for five photons in six.
        IEnumerable<int> fitted = Enumerable.Range(0, made.Photons.Count).Where(photon => blinking[0].Channels[photon].IsUnderDonorLaser());
        Assert.InRange(fitted.Average(photon => made.Photons[photon].IsDark == (fit.Bursts[0].LevelPath[photon] == 0) ? 1 : 0), 0.95, 1);
        Assert.Contains(fit.Warnings, text => text.Contains("acceptor is dark", StringComparison.Ordinal));
        Assert.Equal(blinking[0].Turns, ((EnsembleFit)ResultCodec.Decode(ResultCodec.Encode(fit))).Bursts[0].Stream.Turns);

        Assert.Equal([0.05, 0.7], EnsembleAnalysis.Run(Made([0.05, 0.7], blinkRate: 0).Molecules(), LevelsAlone, threads: 1).Levels, Within(0.02));
    }

    [Fact]
    public void Lasers_that_alternate_at_unknown_times_are_no_blinks()
    {
        PhotonStream stream = new MadePhotons(1) { Duration = 0.2, SteadyRate = 2e5 }.With("alternating").Molecules()[0];
        Assert.Null(BlinkSearch.Run([stream with { Turns = null }], One));
        Assert.Null(BlinkSearch.Run([stream], One));
    }

    [Theory]
    [InlineData(0.5, 500)]
    [InlineData(0.5, 0)]
    [InlineData(0.8, 500)]
    public void Levels_that_differ_in_brightness_give_the_true_rates(double dimmer, double background)
    {
        var made = new MadePhotons(1) { Duration = 2, SteadyRate = 4e4, Efficiencies = [0.2, 0.8], Brightness = [1, dimmer], SwitchRate = 5000 };
        made.Background = background;
        var levels = new PhotonLevels(made.Molecules(), One, 300);
        Fit fit = levels.WithBrightness(2);
        Assert.Equal([1, dimmer], ((PhotonInstrument)fit.Model.Instrument).Bias.Brightness, Within(0.04));
        Assert.Equal([5000, 5000], fit.KineticValues.Select(Math.Exp), Within(500));

        // The colours alone give the bright level too much of the time.
        Assert.InRange(levels.With(2).KineticValues[1] - levels.With(2).KineticValues[0], -0.5 * Math.Log(dimmer), 1);
    }

    [Theory]
    [InlineData(0.95, 500)]
    [InlineData(0.8, 0)]
    public void A_slight_difference_in_brightness_is_left_alone(double dimmer, double background)
    {
        var made = new MadePhotons(1) { Duration = 2, SteadyRate = 4e4, Efficiencies = [0.2, 0.8], Brightness = [1, dimmer], SwitchRate = 5000 };
        made.Background = background;
        Assert.Null(((PhotonInstrument)new PhotonLevels(made.Molecules(), One, 300).WithBrightness(2).Model.Instrument).Bias);
    }

    [Fact]
    public void The_slopes_with_three_colours_blinks_and_a_bias_match_their_differences()
    {
        var made = new MadePhotons(1) { Duration = 0.5, Efficiencies = [0.2, 0.8], SecondShares = [0.3, 0.6], SwitchRate = 2000, BlinkRate = 500 };
        var instrument = new PhotonInstrument(made.With("pulsed").Molecules(), levelCount: 2, new(DyeCount: 3, HasDirect: true), blinks: true)
        {
            Bias = new([1, 0.5], Tilts: [1.3, 0.7], Factors: [[1, 0.6], [1.4, 1]], Shifts: [0.1, 0.2, -0.1, 0]),
        };
        var model = new Model(new StateKinetics(new(2, 2, instrument.Resolution)), instrument);
        double[] start = [.. model.Parameters.Select((parameter, p) => parameter.Start + Math.Sin(p))];
        Posterior At(int moved, double step) => new(model, [], [.. start.Select((value, p) => p == moved ? value + step : value)], One);
        Assert.All(Enumerable.Range(0, start.Length), p => Assert.Equal((At(p, 1e-4).Value - At(p, -1e-4).Value) / 2e-4, At(p, 0).Gradient[p], 1e-3));
    }

    [Fact]
    public void Afterpulses_make_no_level_in_a_ready_made_molecule_unless_they_are_kept()
    {
        PhotonStream molecule = new MadePhotons(1) { Duration = 0.4, SteadyRate = 4e4, AfterpulseChance = 0.03 }.Molecules()[0];
        EnsembleFit fit = EnsembleAnalysis.Run([molecule], LevelsAlone, threads: 1);
        Assert.Equal(0.5, Assert.Single(fit.Levels), 0.015);
        Assert.Contains(fit.Warnings, text => text.Contains("afterpulses", StringComparison.Ordinal));
        Assert.Equal(2, EnsembleAnalysis.Run(Afterpulses.Clear([molecule], given: 0).Bursts, LevelsAlone, threads: 1).LevelCount);
    }

    [Theory]
    [InlineData("one", 0.5, 10_000)]
    [InlineData("alternating", 1, 2500)]
    public void Kinetics_are_no_afterpulses_with_unequal_levels_or_alternating_lasers(string lasers, double dimmer, double rate)
    {
        var made = new MadePhotons(1) { Duration = 30, Efficiencies = [0.2, 0.8], Brightness = [1, dimmer], SwitchRate = rate };
        Assert.Equal(0, made.With(lasers).Molecules()[0].DeadTime);
    }

    [SkippableFact]
    public void Folding_in_three_colours_reaches_the_likelihood_of_an_independent_fit()
    {
        IReadOnlyList<PhotonStream> molecules = Folding("DA12", new() { AcceptorDetectors = [3], SecondAcceptorDetectors = [1] });
        Assert.Equal((40, 111_039), (molecules.Count, molecules.Sum(molecule => molecule.DonorLaserCount)));
        Fit fit = new PhotonLevels(molecules, One, 300) { AreShared = true }.WithBrightness(2);
        double[] shares = ((PhotonInstrument)fit.Model.Instrument).Colours.DyeShares(fit.Posterior.Pass.Values[0]);
        Assert.Equal(-94885.59, fit.LogLikelihood, 0.02);
        Assert.Equal([0.2624, 0.5226, 0.1575, 0.7089], [shares[1], shares[2], shares[4], shares[5]], Within(5e-4));
        Assert.Equal(1658, fit.KineticValues.Sum(Math.Exp), 17.0);
    }

    [SkippableFact]
    public void Segments_need_their_own_index()
    {
        using var folder = new Formats.ScratchFolder();
        string photons = folder.Write("trj_a.mat", File.ReadAllBytes(Repository.Shared("data/instruments/folding/trj_DA12.mat")));
        Assert.Equal("NoSegmentIndex", PhotonFiles.Read(new(photons, "a"), new()).Fault.ErrorId);
        folder.Write("index_a.mat", File.ReadAllBytes(Repository.Shared("data/instruments/folding/index_DA1.mat")));
        Assert.Contains("do not rise from 0 to its 111039", PhotonFiles.Read(new(photons, "a"), new()).Fault.Cause);
    }

    private static IReadOnlyList<PhotonStream> Folding(string set, PhotonOptions options) =>
        PhotonFiles.Read(new(Repository.Shared($"data/instruments/folding/trj_{set}.mat"), set), options).Streams;

    private static Func<double, double, bool> Within(double tolerance) => (expected, found) => Math.Abs(found - expected) <= tolerance;
}

using VbDcmm.Cleaning.Photons;
using VbDcmm.Simulation;
using VbDcmm.Traces;
using static VbDcmm.Traces.PhotonChannel;

namespace VbDcmm.Tests.Photons;

public class BurstSearchTests
{
    private static readonly Detection Focus = new(2e5, 30) { BurstTime = 1e-3, BackgroundRate = 800, TwoLasers = true };

    [Fact]
    public void The_window_finds_exactly_the_photons_that_come_fast_enough()
    {
        // The background is one photon in 1,000 ticks, so three photons make a burst within 200.
        long[] ticks = [0, 1000, 1100, 1200, 1290, 3000, 3100, 3201, 5000, 5010, 5020, 9000];
        var stream = new PhotonStream("made", ticks, new PhotonChannel[ticks.Length]) { TickTime = 1.0 / 1024 };
        FoundBursts found = BurstSearch.Run(stream, new() { Window = 3, Threshold = 10, MinPhotonCount = 3, Background = [1.024, 0] });
        Assert.Equal([[1000, 1100, 1200, 1290], [5000, 5010, 5020]], found.Bursts.Select(burst => burst.Ticks.ToArray()));
        Assert.Equal(["made/1", "made/2"], found.Bursts.Select(burst => burst.Name));
    }

    [Fact]
    public void Bursts_have_the_true_background_efficiency_and_stoichiometry()
    {
        FoundBursts found = BurstSearch.Run(Simulate([0.7], [], Focus), new());
        Assert.Empty(found.Warnings);
        Assert.InRange(found.Bursts.Count, 350, 620);
        Assert.InRange(found.Bursts[0].DonorBackground, 760, 880);
        Assert.InRange(found.Bursts[0].DirectAcceptorBackground, 760, 880);
        Assert.Equal(0.7, found.Bursts.Average(burst => burst.Efficiency), 0.012);
        Assert.Equal(0.5, found.Bursts.Average(burst => burst.Stoichiometry!.Value), 0.012);
        Assert.All(found.Bursts, burst => Assert.True(burst.TrueLevels!.Count(level => level > 0) > burst.PhotonCount / 2));
    }

    [Fact]
    public void A_background_that_changes_is_followed()
    {
        PhotonStream early = Simulate([0.5], [], Focus), late = Simulate([0.5], [], Focus with { BackgroundRate = 2400 });
        PhotonStream joined = early.WithPhotons(
            early.Ticks.Concat(late.Ticks.Select(tick => tick + early.Ticks[^1])).ToArray(),
            early.Channels.Concat(late.Channels).ToArray());
        IReadOnlyList<PhotonStream> bursts = BurstSearch.Run(joined, new() { BackgroundTime = 10 }).Bursts;
        Assert.Equal(3, bursts[^1].AcceptorBackground / bursts[0].AcceptorBackground, 0.35);
    }

    [Fact]
    public void Corrections_follow_the_published_formulae()
    {
        PhotonChannel[] colours =
            [.. Enumerable.Repeat(Donor, 50), .. Enumerable.Repeat(Acceptor, 40), .. Enumerable.Repeat(DirectAcceptor, 31)];
        var stream = new PhotonStream("made", Enumerable.Range(0, 121).Select(tick => (long)tick).ToArray(), colours)
        {
            TickTime = 1.0 / 120,
            IsBurst = true,
            HasTwoLasers = true,
        };
        PhotonStream burst = BurstSearch.Run(stream,
            new() { Background = [10, 4, 1], Leakage = 0.1, DirectExcitation = 0.2, Gamma = 0.5, Beta = 2 }).Bursts[0];

        // 36 - 0.1 x 40 - 0.2 x 30 = 26 transferred, 20 donor and 15 direct.
        Assert.Equal(26.0 / 46, burst.Efficiency, 1e-12);
        Assert.Equal(46.0 / 61, burst.Stoichiometry!.Value, 1e-12);
    }

    [Fact]
    public void Two_lasers_keep_out_the_photons_after_an_acceptor_has_bleached()
    {
        PhotonStream stream = Simulate([0.7], [], Focus with { BleachTime = 3e-3, PhotonRate = 4e5 });
        double Spoilt(bool dual) => BurstSearch.Run(stream, new() { DualChannel = dual }).Bursts.SelectMany(burst => burst.TrueLevels!)
            .Average(level => level == 0 ? 1 : 0);
        Assert.InRange(Spoilt(dual: false), 0.2, 1);
        Assert.InRange(Spoilt(dual: true), 0, 0.06);
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(250, true)]
    public void A_crowded_focus_is_warned_of(double molecules, bool warned) =>
        Assert.Equal(warned,
            BurstSearch.Run(Simulate([0.5], [], Focus with { BurstRate = molecules, Duration = 4 }), new()).Warnings.Count > 0);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_immobilised_molecule_is_cut_where_a_dye_bleaches(bool twoLasers)
    {
        for (int index = 0; index < 8; index++)
        {
            PhotonStream stream =
                Simulate([0.35, 0.75], [20, 20], new(1e4, 20) { BleachTime = 4, BackgroundRate = 400, TwoLasers = twoLasers }, index);
            int whole = stream.TrueLevels!.Count(level => level > 0),
            end = Array.FindLastIndex(stream.TrueLevels!.ToArray(), level => level > 0);
            if (whole > 3000)
            {
                IReadOnlyList<PhotonStream> kept = BurstSearch.Run(stream, new() { Immobilized = true }).Bursts;
                Assert.InRange(kept[^1].Ticks[^1], 0, stream.Ticks[end]);
                Assert.InRange(kept.Sum(part => part.TrueLevels!.Count(level => level > 0)), whole - 400, whole);
                Assert.InRange(kept[0].DonorBackground, 360, 440);
            }
        }
    }

    [Fact]
    public void Background_alone_has_no_bursts() =>
        Assert.Equal("NoBursts",
            Assert.Throws<VbDcmmException>(() => BurstSearch.Run(Simulate([0.5], [], Focus with { BurstRate = 1e-9 }), new())).ErrorId);

    [Fact]
    public void Bins_hold_whole_frames_and_a_photon_on_an_edge_starts_the_next()
    {
        long[] ticks = [100, 101, 129, 130, 195, 196, 221];
        PhotonChannel[] channels = [Donor, Acceptor, Acceptor, Donor, DirectAcceptor, Acceptor, Donor];
        var stream = new PhotonStream("made", ticks, channels) { TickTime = 0.01, HasTwoLasers = true };
        TimeTrace trace = new PhotonBins(stream, 0.1 + 0.2).ToTrace();
        Assert.Equal([2.0 / 3, 0, double.NaN, 1], trace.Signal);
        Assert.Equal([1, 1, 0, 0], trace.Donor!);
        Assert.Equal([0, 0, 0, 1], trace.DirectAcceptor!);
        Assert.Equal("InvalidFrameTime", Assert.Throws<VbDcmmException>(() => new PhotonBins(stream, 2)).ErrorId);
    }

    [Fact]
    public void Simulated_photons_have_the_rates_and_colours_of_their_model()
    {
        PhotonStream stream = Simulate([0.2, 0.9], [100, 300], new(2e4, 10) { BackgroundRate = 500 });
        (byte Level, PhotonChannel Colour)[] own = [.. stream.TrueLevels!.Zip(stream.Channels).Where(photon => photon.First > 0)];
        Assert.Equal(2e5, own.Length, 2000.0);
        Assert.Equal(1e4, stream.PhotonCount - own.Length, 400.0);
        Assert.Equal(0.25, own.Average(photon => photon.Level - 1), 0.03);
        Assert.Equal(0.9, own.Where(photon => photon.Level == 2).Average(photon => photon.Colour == Acceptor ? 1 : 0), 0.005);
        Assert.Equal(1500, own.Zip(own.Skip(1)).Count(pair => pair.First.Level != pair.Second.Level), 160.0);
    }

    private static PhotonStream Simulate(double[] levels, double[] rates, Detection detection, int index = 0) =>
        new PhotonSimulator(TraceModel.FromRates(levels, rates, [0]), detection).Simulate(seed: 1, index);
}

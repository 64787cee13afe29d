using VbDcmm.Cleaning.Photons;
using VbDcmm.Formats.Photons;
using VbDcmm.Instruments;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using Xunit.Abstractions;

namespace VbDcmm.Tests.Photons;

/// <summary>The files of data/faults/photons.</summary>
public class FaultyPhotonTests(ITestOutputHelper output)
{
    [SkippableTheory]
    [InlineData("phc_pie_no_periods.hdf5", 0.5)]
    [InlineData("usalex_no_periods.hdf5", 0.5)]
    [InlineData("pie_per_pixel_unit.hdf5", 0.5)]
    [InlineData("phc_pie_tcspc_offset.hdf5", 0.5)]
    [InlineData("pax.hdf5", 0.5)]
    public void Two_lasers_give_the_true_efficiency(string file, double efficiency)
    {
        PhotonStream stream = Fault(file);
        Assert.True(stream.HasTwoLasers);
        Assert.Equal(efficiency, stream.Efficiency, 0.005);
    }

    [SkippableFact]
    public void Bursts_under_pulsed_lasers_with_no_windows_give_the_true_efficiency() =>
        Assert.Equal(0.311, BurstSearch.Run(Fault("pie_no_windows.hdf5"), new()).Bursts.Average(burst => burst.Efficiency), 0.01);

    [SkippableFact]
    public void An_unlabelled_alternation_gives_its_period_and_windows()
    {
        PhotonStream stream = Fault("alex_called_smfret.hdf5");
        Assert.Equal(4000, stream.AlternationPeriod);
        Assert.Equal([100, 1900, 2100, 3900], stream.DonorWindow.Concat(stream.AcceptorWindow), (known, found) => Math.Abs(found - known) <= 16);
    }

    [SkippableFact]
    public void Windows_can_be_given_for_any_lasers()
    {
        PhotonStream pulsed = Fault("pie_per_pixel_unit.hdf5", new() { DonorWindow = [0, 24], AcceptorWindow = [24, 50] });
        PhotonStream alternating = Fault("usalex_no_periods.hdf5", new() { DonorWindow = [2850, 580], AcceptorWindow = [930, 2580] });
        Assert.All([pulsed, alternating], stream => Assert.Equal([1000, 1000, 0, 2000], Counts(stream)));
    }

    [SkippableFact]
    public void With_PAX_the_donors_laser_is_taken_out_of_the_stoichiometry()
    {
        PhotonStream stream = Fault("pax.hdf5");
        Assert.Equal(0.5, stream.Stoichiometry.Value, 0.005);
        Assert.Empty(stream.Warnings);
    }

    [SkippableTheory]
    [InlineData("alex_called_smfret.hdf5", 0.295)]
    [InlineData("afterpulses.hdf5", 0.5)]
    public void A_static_molecule_has_one_level(string file, double level)
    {
        IReadOnlyList<PhotonStream> bursts = new VbDcmm.Analysis.Stages(CancellationToken.None).Molecules(Fault(file));
        Assert.Equal(level, Assert.Single(Fit(bursts.Take(600)).Levels), 0.01);
    }

    [SkippableFact]
    public void One_colour_is_never_FRET()
    {
        PhotonStream stream = Fault("polarisation_only.hdf5");
        Assert.Equal((double.NaN, 4000), (stream.Efficiency, stream.DonorCount));
        Assert.Contains("one colour", Assert.Single(stream.Warnings));
        Assert.Equal("counts", new PhotonBins(stream, 0.01).ToSignal().SignalUnit);
        Assert.Equal(0.75, Fault("polarisation_only.hdf5", new() { DonorDetectors = [0], AcceptorDetectors = [1] }).Efficiency);
    }

    [SkippableTheory]
    [InlineData("t2_sync_detector.ptu", 13_021, 7161, 0, 0)]
    [InlineData("mfd_column.hdf5", 6404, 3748, 1539, 8717)]
    [InlineData("unsorted_by_11.hdf5", 1000, 3000, 0, 0)]
    [InlineData("detector_300.hdf5", 1000, 3000, 0, 0)]

    // These two have the nanotimes of two pulsed lasers, which part the acceptor's 3000 photons.
    [InlineData("negative_count.ptu", 1000, 1000, 0, 2000)]
    [InlineData("count_one_too_many.ptu", 1000, 1000, 0, 2000)]
    public void Every_photon_is_counted(string file, params int[] counts)
    {
        PhotonStream stream = Fault(file);
        Assert.Equal(counts, Counts(stream));
        Assert.Equal(stream.Ticks.Order(), stream.Ticks);
    }

    [SkippableFact]
    public void The_sync_input_may_see_the_acceptor() =>
        Assert.Equal([7161, 13_021, 0, 0], Counts(Fault("t2_sync_detector.ptu", new() { AcceptorDetectors = [-1] })));

    [SkippableFact]
    public void Markers_are_no_photons() => Assert.Empty(Fault("markers.hdf5").Warnings);

    [SkippableFact]
    public void Bluelakes_time_tags_are_photons()
    {
        PhotonStream stream = PhotonFiles.Read(new(Repository.Shared("data/faults/files/bl_tags.h5"), "tags"), new()).Streams.Single();
        Assert.Equal((5000, 5000, 31_320 - 16_454), (stream.DonorCount, stream.AcceptorCount, stream.Ticks[1]));
    }

    [Theory]
    [InlineData(0.005, 0.2e-6)]
    [InlineData(0.03, 1e-6)]
    public void Afterpulses_are_set_aside_and_the_efficiency_stays(double chance, double time)
    {
        var made = new MadePhotons(1) { Duration = 20, Efficiencies = [0.3], AfterpulseChance = chance, AfterpulseTime = time };
        PhotonStream recording = made.Read();
        FoundBursts found = BurstSearch.Run(recording, new());
        Assert.InRange(found.Bursts[0].DeadTime, time, 8 * time);
        Assert.Contains("-DeadTime 0", Assert.Single(found.Warnings));
        Assert.Equal(0.3, found.Bursts.Sum(burst => burst.CorrectedAcceptor) / found.Bursts.Sum(burst => burst.CorrectedAcceptor + burst.CorrectedDonor), 0.01);
        Assert.All(BurstSearch.Run(recording, new() { DeadTime = 0 }).Bursts, burst => Assert.DoesNotContain(PhotonChannel.Other, burst.Channels));
    }

    /// <summary>It grows with the scale of the fuzzing. Afterpulses are 0.2 to 3%, and come after 0.1 to 1.5 us.</summary>
    [Fact]
    public void Afterpulses_make_no_second_level()
    {
        int[] Levels(int seed)
        {
            var made = new MadePhotons(seed) { Duration = 10 };
            (made.Efficiencies, made.AfterpulseChance) = ([made.Between(0.2, 0.8)], made.Between(0.002, 0.03));
            made.AfterpulseTime = made.Between(0.1e-6, 1.5e-6);
            PhotonStream recording = made.Read();
            int Count(double? deadTime) => Fit(BurstSearch.Run(recording, new() { DeadTime = deadTime }).Bursts).Levels.Count;
            return [Count(deadTime: null), Formats.FuzzTests.Scale > 1 ? Count(deadTime: 0) : 0];
        }

        int[][] sets = [.. Enumerable.Range(0, Formats.FuzzTests.Scale).Select(Levels)];
        output.WriteLine($"Of {sets.Length} sets, {sets.Count(set => set[0] > 1)} have two levels; with -DeadTime 0, {sets.Count(set => set[1] > 1)}.");
        Assert.InRange(sets.Count(set => set[0] > 1), 0, 0.05 * sets.Length);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2e4)]
    [InlineData(3e5)]
    public void Fast_kinetics_are_no_afterpulses(double rate)
    {
        var made = new MadePhotons(2) { Duration = 20, Efficiencies = [0.2, 0.8], SwitchRate = rate };
        Assert.Equal(0, BurstSearch.Run(made.Read(), new()).Bursts[0].DeadTime);
    }

    [Theory]
    [InlineData("a.pt3", "PicoHarp 300", "PT3")]
    [InlineData("a.ht3", "HydraHarp", "HT3")]
    [InlineData("a.spc", "", "SPC")]
    public void A_format_that_is_not_read_is_named_with_the_way_to_convert_it(string name, string start, string format)
    {
        using var folder = new Formats.ScratchFolder();
        VbDcmmException fault = PhotonFiles.Read(new(folder.Write(name, start.PadRight(800, '\0')), name, Named: false), new()).Fault;
        Assert.Contains(format, fault.Cause);
        Assert.Contains("Photon-HDF5", fault.Remedy);
    }

    private static EnsembleFit Fit(IEnumerable<PhotonStream> bursts) =>
        EnsembleAnalysis.Run([.. bursts], new() { LevelCount = [1, 2], MaxStateCount = 1 }, threads: 1);

    private static int[] Counts(PhotonStream stream) => [stream.DonorCount, stream.AcceptorCount, stream.DirectDonorCount, stream.DirectAcceptorCount];

    private static PhotonStream Fault(string file, PhotonOptions options = null)
    {
        FilePhotons read = PhotonFiles.Read(new(Repository.Shared($"data/faults/photons/{file}"), file), options ?? new());
        return read.Fault is null ? read.Streams.Single() : throw read.Fault;
    }
}

using System.Text;
using VbDcmm.Formats.Photons;
using VbDcmm.Tests.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Photons.PhotonSamples;
using static VbDcmm.Traces.PhotonChannel;

namespace VbDcmm.Tests.Photons;

public class PhotonFileTests
{
    [SkippableFact]
    public void The_public_files_give_their_known_counts()
    {
        IReadOnlyList<PhotonStream> bursts = Shared("sample_data_2det.txt");
        Assert.Equal((4468, 239_701, 61_745), (bursts.Count, bursts.Sum(burst => burst.PhotonCount), bursts.Sum(burst => burst.AcceptorCount)));

        PhotonStream alternating = Shared("6A1.hdf5").Single();
        Assert.Equal((977_363, 20_734, 90_194_328_266), (alternating.PhotonCount, alternating.Ticks[0], alternating.Ticks[^1]));
        Assert.Equal(901.9, alternating.Duration, 1);
        Assert.Equal((645_235, 171_548), (alternating.DonorCount, alternating.AcceptorCount));
        Assert.Equal((25_533, 113_599), (alternating.DirectDonorCount, alternating.DirectAcceptorCount));

        PhotonStream beads = Shared("beads.ptu").Single();
        Assert.Equal((52_833, 20_954), (beads.DonorCount, beads.AcceptorCount));
        Assert.Equal([193_384, 287_223, 422_229_850], new[] { beads.Ticks[0], beads.Ticks[1], beads.Ticks[^1] });

        PhotonStream t2 = Shared("v30_t2.ptu").Single();
        Assert.Equal([305_565, 24_433_765, 42_010_976, 4_999_964_931_763], new[] { t2.PhotonCount, t2.Ticks[0], t2.Ticks[1], t2.Ticks[^1] });
    }

    [SkippableFact]
    public void Photon_files_are_recognised_and_no_file_of_frames_is()
    {
        Assert.All(Directory.GetFiles(PathOf("")), path => Assert.True(PhotonFiles.Recognises(path), path));
        string[] others = Directory.GetFiles(Repository.Shared("data/formats"), "*", SearchOption.AllDirectories);
        Assert.DoesNotContain(others.Concat(Directory.GetFiles(Repository.Shared("data/troubles"))), PhotonFiles.Recognises);
    }

    [Theory]
    [InlineData(0x00010303, new uint[] { 0x1005_0007, 0xF000_0000, 0xF002_0001, 0x2005_0003 }, 65_539)]
    [InlineData(0x00010203, new uint[] { 0x0000_0007, 0xF000_0000, 0xF000_0012, 0x1000_0003 }, 210_698_243)]
    [InlineData(0x00010304, new uint[] { 0x0000_1407, 0xFE00_0005, 0x8200_0001, 0x0200_1403 }, 1027)]
    [InlineData(0x00010204, new uint[] { 0x0000_0007, 0xFE00_0005, 0x8000_0001, 0x0200_0003 }, 33_552_003)]
    [InlineData(0x00010307, new uint[] { 0x0000_1407, 0xFE00_0005, 0x8200_0001, 0x0200_1403 }, 5123)]
    [InlineData(0x00010206, new uint[] { 0x0000_0007, 0xFE00_0002, 0x8000_0001, 0x0200_0003 }, 67_108_867)]
    public void Each_device_counts_its_overflows_and_skips_its_markers(long type, uint[] records, long last)
    {
        PhotonStream stream = Read(Ptu(type, records)).Single();
        Assert.Equal([7, last], stream.Ticks);
        Assert.Equal([Donor, Acceptor], stream.Channels);
        Assert.Equal(50e-9, stream.TickTime);
    }

    [Fact]
    public void Pulsed_lasers_are_told_apart_by_the_nanotime()
    {
        List<PhotonStream> spots = Read(PulsedSpots());
        Assert.Equal(["file/spot0", "file/spot1"], spots.Select(spot => spot.Name));
        Assert.All(spots, spot => Assert.Equal([Donor, Acceptor, DirectAcceptor, DirectDonor, Other], spot.Channels));

        var windows = new PhotonOptions { DonorWindow = [0, 25], AcceptorWindow = [25, 50] };
        uint[] records = [(1 << 25) | (100 << 10) | 1, (1 << 25) | (300 << 10) | 2];
        Assert.Equal([Acceptor, DirectAcceptor], Read(Ptu(0x01010304, records), windows).Single().Channels);
        Assert.Equal("NoNanotimes", Assert.Throws<VbDcmmException>(() => Read(Ptu(0x01010204, records), windows)).ErrorId);
    }

    [Fact]
    public void A_photon_out_of_turn_is_put_in_order_but_a_clock_that_runs_back_is_refused()
    {
        uint[] later = [.. Enumerable.Range(10, 9).Select(tick => (uint)tick)];
        PhotonStream stream = Read(Ptu(0x01010204, [.. later[1..], (1 << 25) | 5])).Single();
        Assert.Equal((5, Acceptor), (stream.Ticks[0], stream.Channels[0]));
        Assert.Contains("put in order", stream.Warnings.Single());
        uint[] recording = [.. Enumerable.Range(1, 100).Select(tick => (uint)tick)];
        Assert.Contains("backwards", Assert.Throws<VbDcmmException>(() => Read(Ptu(0x01010204, [.. recording, .. recording]))).Message);
    }

    [Fact]
    public void A_ptu_file_that_is_cut_short_or_was_broken_off_is_read_with_a_warning()
    {
        Assert.Contains("cut short", Read(Ptu(0x01010204, [1, 2], stated: 3)).Single().Warnings[0]);
        Assert.Equal(2, Read(Ptu(0x01010204, [1, 2], stated: 0)).Single().PhotonCount);
    }

    [Theory]
    [InlineData("1 5 9\n0 1 0\n20 30\n0\n", "line 4: Burst 2 has 2 times but 1 detectors")]
    [InlineData("1 5 9\n0 1 0\n20 10\n0 1\n", "line 3: The times of burst 2 run backwards")]
    [InlineData("0.1\n0.2\n", "Import-TimeTrace")]
    [InlineData("\n\n", "no photons")]
    public void Bad_text_is_named_with_its_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<VbDcmmException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Text_may_have_any_line_ends_and_whole_numbers_written_as_reals()
    {
        List<PhotonStream> bursts = Read("\uFEFF1.0e+02,2.5e2\r\n0,1\r\n\r\n7\t8\r2\t1"u8.ToArray(), new() { DonorDetectors = [0, 2] });
        Assert.Equal([100, 250, 7, 8], bursts.SelectMany(burst => burst.Ticks));
        Assert.Equal([Donor, Acceptor, Donor, Acceptor], bursts.SelectMany(burst => burst.Channels));
    }

    [Theory]
    [InlineData("text")]
    [InlineData("ptu")]
    [InlineData("hdf5")]
    public void A_damaged_file_ends_in_photons_in_order_or_in_our_own_error(string kind)
    {
        byte[] whole = kind switch
        {
            "text" => "10 25 31 47 90\n0 1 1 0 1\n200 210 290\n1 0 0\n"u8.ToArray(),
            "ptu" => Ptu(0x01010304, [0x0000_1407, 0xFE00_0005, 0x8200_0001, 0x0200_1403, 0x0200_1404]),
            _ => PulsedSpots(),
        };
        var random = new Random(1);
        for (int round = 0; round < 200 * FuzzTests.Scale; round++)
        {
            // PureHDF trusts the sizes within a file, so HDF5 is only cut short.
            byte[] bytes = FuzzTests.Damage(whole, random, mutate: kind != "hdf5");
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception thrown = Record.Exception(() => Assert.All(Read(bytes), stream => Assert.Equal(stream.Ticks.Order(), stream.Ticks)));
            Assert.True(thrown is null or VbDcmmException, $"Round {round}: {thrown}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
        }
    }
}

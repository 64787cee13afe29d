using PureHDF;
using VbDcmm.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

public class PapylioTests
{
    [SkippableTheory]
    [InlineData("")]
    [InlineData("intensity")]
    [InlineData("FRET")]
    public void The_red_laser_is_no_FRET_and_the_selection_is_used(string dataset)
    {
        byte[] file = File.ReadAllBytes(Repository.Shared("data/faults/raw/red_frames.nc"));
        IReadOnlyList<TimeTrace> kept = Read(file, new() { UseSelection = true, Datasets = dataset == "" ? [] : [dataset] });
        Assert.Equal(["t/1", "t/3", "t/6"], kept.Select(trace => trace.Name));
        Assert.Equal((320, 0.1), (kept[0].FrameCount, kept[0].FrameTime));
        Assert.Equal(0.5133, kept[0].Signal.Average(), 4);
        Assert.Equal(3, Read(file).Count(trace => trace.Warnings.Any(warning => warning.Contains("-UseSelection"))));
    }

    [Theory]
    [InlineData("00000000", 0, 0.1, "0 1 2 3 4 5 6 7", "")]
    [InlineData("11001001", 2, 0.1, "2 3 NaN 5 6", "")]
    [InlineData("01010101", 0, 0.2, "0 2 4 6", "101 103 105 107")]
    [InlineData("10101010", 0, 0.2, "1 3 5 7", "100 102 104 106")]
    [InlineData("11010110", 2, 0.1, "2 NaN 4 NaN NaN 7", "")]
    [InlineData("01201201", 0, 0.3, "0 3 6", "101 104 107")]
    public void Frames_are_the_rows_under_the_donors_laser(string lasers, int first, double frameTime, string donor, string direct)
    {
        foreach (double? given in new double?[] { null, 0.1 })
        {
            TimeTrace trace = Assert.Single(Read(Movie(lasers), new() { FrameTime = given }));
            Assert.Equal(donor, string.Join(' ', trace.Donor));
            Assert.Equal(direct, trace.DirectAcceptor is null ? "" : string.Join(' ', trace.DirectAcceptor));
            Assert.Equal(frameTime, trace.FrameTime.Value, 9);
            Assert.Equal(first, trace.FirstFrame);
        }
    }

    [Fact]
    public void A_movie_under_the_red_laser_alone_is_no_FRET_unless_the_user_says_so()
    {
        Assert.Equal([100, 101, 102], Assert.Single(Read(Movie("111"))).Signal.ToArray());
        Assert.Equal(1, Assert.Single(Read(Movie("111"), new() { Excitation = Excitation.Continuous })).Signal[0]);
    }

    /// <summary>One molecule that nobody selected. Its donor is the row's number, and its acceptor 100 more.</summary>
    private static byte[] Movie(string lasers)
    {
        double[] rows = [.. Enumerable.Range(0, lasers.Length).Select(row => (double)row)];
        return MatWriter.Hdf5(new()
        {
            ["intensity"] = new H5Dataset(rows.Concat(rows.Select(row => row + 100)).ToArray(), fileDims: [1, 2, (ulong)rows.Length]),
            ["illumination"] = lasers.Select(laser => laser - '0').ToArray(),
            ["selected"] = new sbyte[] { 0 },
            ["time"] = new H5Dataset(rows.Select(row => 100 * row).ToArray()) { Attributes = { ["units"] = "milliseconds" } },
        });
    }
}

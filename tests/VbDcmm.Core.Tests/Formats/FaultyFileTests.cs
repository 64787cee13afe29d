using VbDcmm.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

/// <summary>The files of data/faults/files.</summary>
public class FaultyFileTests
{
    [SkippableTheory]
    [InlineData("bl_be_value.h5", 57649.09)]
    [InlineData("bits12.h5", -237608)]
    [InlineData("nc_unsigned.h5", 172944759)]
    [InlineData("empty_units.h5", 57649.09)]
    [InlineData("table.h5", 57649.09)]
    public void HDF5_numbers_are_read_however_they_are_stored(string file, double sum) => Assert.Equal(sum, Assert.Single(Fault(file)).Signal.Sum(), 0.01);

    [SkippableFact]
    public void A_table_in_HDF5_has_its_time() => Assert.Equal(0.01, Assert.Single(Fault("table.h5", new() { Datasets = ["force"] })).FrameTime);

    [SkippableFact]
    public void Bluelakes_time_tags_are_no_frames()
    {
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => Fault("bl_tags.h5", new() { Datasets = ["Photon Time Tags"] }));
        Assert.Contains("Import-PhotonStream", fault.Remedy);
    }

    [SkippableFact]
    public void A_distance_of_zero_is_lost_tracking()
    {
        Assert.Equal(10, Assert.Single(Fault("bl_distance_lost_singly.h5")).Signal.Count(double.IsNaN));
        Assert.Equal(10, Assert.Single(Fault("bl_distance_lost_singly.h5", new() { MissingValue = double.NaN })).Signal.Count(value => value == 0));
    }

    private static IReadOnlyList<TimeTrace> Fault(string file, ImportOptions options = null) =>
        Read(File.ReadAllBytes(Repository.Shared($"data/faults/files/{file}")), options);
}

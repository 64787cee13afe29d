using PureHDF;
using VbDcmm.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.InstrumentFiles;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

public class InstrumentFileTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_Axon_file_gives_the_sweeps_of_its_first_channel_or_of_the_chosen(int version)
    {
        byte[] file = version == 1 ? Abf1() : Abf2();
        Assert.Equal(["t/1 pA 5E-05: 2.5 3 3.5", "t/2 pA 5E-05: 4 4.5 5"], Read(file).Select(Line));
        Assert.Contains("-SignalColumn", Assert.Single(Read(file)[0].Warnings));
        Assert.Equal(["t/1 mV 5E-05: 7 12 17", "t/2 mV 5E-05: 22 27 32"], Read(file, new() { SignalColumns = ["Vm"] }).Select(Line));
        Assert.Equal(["t/Im/1", "t/Vm/1", "t/Im/2", "t/Vm/2"], Read(file, new() { SignalColumns = ["1", "2"] }).Select(trace => trace.Name));
        Assert.Equal("DamagedFile", Assert.Throws<VbDcmmException>(() => Read(file[..^2])).ErrorId);
    }

    [Fact]
    public void SCN_intervals_become_frames_of_their_amplitude()
    {
        TimeTrace trace = Assert.Single(Read(Scn()));
        Assert.Equal("t pA 0.001: 0 0 -3 -3.5 -3.5 NaN", Line(trace));
        Assert.Equal([0, 0, 1, 1, 1, double.NaN], trace.Idealized.ToArray());
        Assert.Contains("1 fell between", Assert.Single(trace.Warnings));
    }

    [Fact]
    public void Axon_text_gives_the_sweeps_of_one_signal()
    {
        Assert.Equal(["t/1 pA 0.0001: -1.5 -2.5 -3.5", "t/2 pA 0.0001: -4.5 -5.5 -6.5"], Read(Atf).Select(Line));
        Assert.Contains("-SignalColumn", Assert.Single(Read(Atf)[0].Warnings));
        Assert.Equal(["mV 80", "mV 60"], Read(Atf, new() { SignalColumns = ["3", "5"] }).Select(trace => $"{trace.SignalUnit} {trace.Signal[0]}"));
    }

    [Fact]
    public void LabVIEW_segments_join_and_take_their_step_from_the_header()
    {
        Assert.Equal("t pN 2E-05: 1.5 2.5 3.5 4.5", Line(ReadOne(LabView)));
        Assert.Contains("-SignalColumn", Assert.Single(ReadOne(LabView).Warnings));
        Assert.Equal("t pN 2E-05: 7 8 9 6", Line(ReadOne(LabView, new() { SignalColumns = ["Trap 2"] })));
    }

    [Fact]
    public void TrackMate_spots_are_sorted_into_tracks() =>
        Assert.Equal(["t/0 counts 0.05: 11.5 12.5 13.5", "t/1 counts 0.05: 21.5 22.5"], Read(TrackMate).Select(Line));

    [Fact]
    public void Bluelake_gives_a_force_along_the_tether_or_the_chosen_channel()
    {
        TimeTrace usual = Assert.Single(Read(Bluelake()));
        Assert.Equal("t pN 1.28E-05: 11 12 13", Line(usual));
        Assert.Contains("Distance/Distance 1", Assert.Single(usual.Warnings));
        Assert.Equal("t \u00b5m 0.066000001: 0.5 1.5 2.5", Line(Assert.Single(Read(Bluelake(), new() { Datasets = ["Distance/Distance 1"] }))));
    }

    [Fact]
    public void Arrays_of_a_MAT_file_are_listed_and_found_by_name()
    {
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => Read(Arrays(), new() { Datasets = ["force"] }));
        Assert.Equal("MissingDataset", fault.ErrorId);
        Assert.Contains("run/current_pA [4 x 3], cells/1 [3], cells/2 [2]", fault.Cause);
        Assert.All(["run.current_pA", "/run/current_pA", "current_pA", "run"], name =>
            Assert.Equal("t/3 pA : -9 -2 -8 -1", Line(Read(Arrays(), new() { Datasets = [name] })[2])));
        Assert.Equal(["t/cells/1  : 1 3 2", "t/cells/2  : 5 4"], Read(Arrays(), new() { Datasets = ["cells"] }).Select(Line));
        ImportOptions byRows = new() { Datasets = ["run"], Transpose = true, Format = TraceFormat.SignalColumns, SignalColumns = ["2"] };
        Assert.Equal([-3, -7, -2], Assert.Single(Read(Arrays(), byRows)).Signal.ToArray());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Frames_are_found_along_either_side_even_if_there_are_more_molecules(bool framesLast)
    {
        var made = new MadeSeries(seed: 2, frames: 40);
        double[][] molecules = [.. Enumerable.Range(0, 60).Select(_ => made.Noisy(made.Path(), -1, -5, 0.3))];
        double[] flat = framesLast
            ? [.. molecules.SelectMany(values => values)] : [.. Enumerable.Range(0, 40).SelectMany(t => molecules.Select(values => values[t]))];
        byte[] file = MatWriter.Hdf5(new() { ["current"] = new H5Dataset(flat, fileDims: framesLast ? [60, 40] : [40, 60]) });
        Assert.Equal(molecules, Read(file).Select(trace => trace.Signal.ToArray()));
        Assert.Equal(40, Read(file, new() { Transpose = !framesLast, Format = TraceFormat.SignalColumns }).Count);
    }

    [Fact]
    public void Arrays_of_donor_and_acceptor_make_one_molecule_with_its_time()
    {
        static byte[] File(string first, string second) => MatWriter.Hdf5(new()
        {
            [first] = new double[] { 30, 10 },
            [second] = new double[] { 10, 30 },
            ["time"] = new H5Dataset(new double[] { 0, 50 }) { Attributes = { ["units"] = "milliseconds since 2024-03-01" } },
        });
        Assert.Equal("t  0.05: 0.25 0.75", Line(Assert.Single(Read(File("donor", "acceptor")))));
        Assert.Equal("t  0.05: 0.75 0.25", Line(Assert.Single(Read(File("x", "y"), new() { Datasets = ["*"], DonorColumn = "y", AcceptorColumn = "x" }))));
    }

    [Fact]
    public void Packed_NetCDF_values_are_unpacked_and_fills_are_missing()
    {
        var force = new H5Dataset(
            new short[] { 2, -999, 4 })
        { Attributes = { ["scale_factor"] = 0.5, ["add_offset"] = 10f, ["_FillValue"] = (short)-999, ["units"] = "pN" } };
        Assert.Equal("t pN : 11 NaN 12", Line(Assert.Single(Read(MatWriter.Hdf5(new() { ["force"] = force })))));
    }

    [Fact]
    public void A_lone_array_of_no_telling_name_is_read_only_on_request()
    {
        byte[] file = MatWriter.Hdf5(new() { ["calibration"] = new double[] { 1, 3, 2 } });
        Assert.Contains("-Dataset", Assert.Throws<VbDcmmException>(() => Read(file)).Remedy);
        Assert.Equal(3, Assert.Single(Read(file, new() { Datasets = ["calibration"] })).FrameCount);
    }

    [Theory]
    [InlineData("force (pN)", "pN")]
    [InlineData("I [pA]", "pA")]
    [InlineData("extension_nm", "nm")]
    [InlineData("x (um)", "\u00b5m")]
    [InlineData("signal (a.u.)", null)]
    [InlineData("signal at 532 nm", null)]
    public void A_heading_gives_the_unit(string heading, string? unit) => Assert.Equal(unit, ReadOne($"time,{heading}\n0,1.5\n0.1,2.5\n").SignalUnit);

    private static string Line(TimeTrace trace) =>
        FormattableString.Invariant($"{trace.Name} {trace.SignalUnit} {trace.FrameTime}: {new ValueList<double>([.. trace.Signal])}");
}

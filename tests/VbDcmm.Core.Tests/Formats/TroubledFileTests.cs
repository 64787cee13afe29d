using VbDcmm.Formats;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>The shared files of troubles and instruments, against the figures in their READMEs.</summary>
public class TroubledFileTests
{
    [SkippableTheory]
    [InlineData("current_open.csv", 1, 600, 1e-4, null)]
    [InlineData("t_force_ext.txt", 1, 600, 1e-3, "-SignalColumn")]
    [InlineData("disc.dat", 4, 300, null, "-Format ColumnPairs")]
    [InlineData("rows_da.dat", 3, 300, null, "-Transpose:$false")]
    [InlineData("spartan_folder", 3, 300, 0.04, null)]
    [InlineData("mash_export", 1, 100, 0.2, null)]
    [InlineData("spartan_origin.txt", 2, 200, 0.04, "-MissingValue")]
    [InlineData("openfret_dummy_donor.json", 1, 200, 0.1, "-DonorColumn")]
    [InlineData("x_hidden.xlsx", 1, 100, 0.1, null)]
    [InlineData("t15ms_2dp.csv", 1, 600, 0.015, "-FrameTime")]
    [InlineData("alex_interleaved.dat", 1, 300, 0.1, "-Excitation")]
    [InlineData("few_photons.csv", 5, null, null, null)]
    [InlineData("gapfree.atf", 1, 600, 1e-4, null)]
    [InlineData("lvm.lvm", 1, 600, 1e-3, null)]
    [InlineData("shuffled.csv", 3, 200, null, "-TimeColumn")]
    [InlineData("t20hz_1dp.csv", 1, 600, 0.05, "-FrameTime")]
    [InlineData("t_ns.csv", 1, 600, 1.28e-5, null)]
    [InlineData("t_iso.csv", 1, 600, 0.1, null)]
    [InlineData("trackmate.csv", 3, 200, 0.1, "-DonorColumn")]
    [InlineData("text_commas.xlsx", 1, 50, 0.1, null)]
    [InlineData("intensity.nc", 3, 50, 0.1, null)]
    [InlineData("mash_vp_mol1of2.txt", 1, 100, 0.1, null)]
    [InlineData("vb_session.mat", 2, 100, null, null)]
    [InlineData("g_multi.txt.gz", 1, 100, null, null)]
    public void A_troubled_file_has_its_true_shape_and_names_what_settles_a_doubt(string file, int count, int? frames, double? frameTime, string? remedy)
    {
        TimeTrace[] traces = Trouble(file);
        Assert.Equal(count, traces.Length);
        Assert.All(traces, trace =>
        {
            Assert.Equal((frames ?? trace.FrameCount, frameTime), (trace.FrameCount, trace.FrameTime));
            Assert.Equal(remedy is null ? [] : [true], trace.Warnings.Select(warning => warning.Contains(remedy, StringComparison.Ordinal)));
        });
    }

    [SkippableTheory]
    [InlineData("troubles/current_open.csv", -741.187, null)]
    [InlineData("troubles/disc.dat", 104079.26, null)]
    [InlineData("troubles/gapfree.atf", -741.187, "pA")]
    [InlineData("troubles/lvm.lvm", -741.186, "V")]
    [InlineData("instruments/currents/outfinaltest10.csv", -262270.4419, null)]
    [InlineData("instruments/currents/outfinaltest78.csv", -263787.8876, null)]
    [InlineData("instruments/currents/outfinaltest985sined.csv", 176110.9516, null)]
    [InlineData("instruments/currents/IPR2_10uMIP3_5mMATP_10nMCa_C4_T02.dat", -17411.23034, null)]
    [InlineData("instruments/force/rnase-h-d10a-trace47.nc", -105529.2304, null)]
    public void A_current_or_force_is_the_signal_with_no_options(string file, double sum, string? unit)
    {
        TimeTrace trace = Import(file)[0];
        Assert.Equal(1, trace.Signal.Sum() / sum, 1e-6);
        Assert.Equal((unit, null), (trace.SignalUnit, trace.Donor));
        Assert.Equal(file.EndsWith(".csv", StringComparison.Ordinal), trace.Idealized is not null);
    }

    [SkippableTheory]
    [InlineData("Mol3_8_Ext_16.txt", 200_000, 668.59)]
    [InlineData("Mol3_9_Ext_15.txt", 400_000, 648.785)]
    public void An_extension_is_read_from_its_first_frame(string file, int frames, double first)
    {
        TimeTrace trace = Assert.Single(Import("instruments/force/" + file));
        Assert.Equal((frames, first, 0), (trace.FrameCount, trace.Signal[0], trace.Warnings.Count));
    }

    [SkippableTheory]
    [InlineData("05210017_vc_abf1", 6, 360000, 50e-6, -4.480522e7, "pA")]
    [InlineData("130618-1-12", 3, 150000, 20e-6, -3.026099e7, "pA")]
    [InlineData("pclamp11_4ch_abf1", 10, 40000, 50e-6, -445.3891, "pA")]
    [InlineData("cluster", 1, 11695, 100e-6, 25205.73, "pA")]
    [InlineData("test2", 1, 1479978, 15e-6, -1244047, "pA")]
    [InlineData("17o05027_ic_ramp", 2, 40000, 50e-6, -1642226, "mV")]
    [InlineData("2020_06_16_0000", 3, 89620, 100e-6, 48683.16, "pA")]
    [InlineData("File_axon_7", 12, 19380, 2480e-6, -1265630, "pA")]
    [InlineData("pclamp11_4ch", 10, 40000, 50e-6, -451.5018, "pA")]
    public void An_Axon_file_gives_its_known_sweeps(string file, int sweeps, int samples, double frameTime, double sum, string unit)
    {
        TimeTrace[] traces = Import($"instruments/abf/{file}.abf");
        Assert.Equal((sweeps, samples), (traces.Length, traces.Sum(trace => trace.FrameCount)));
        Assert.All(traces, trace => Assert.Equal((frameTime, unit), (trace.FrameTime, trace.SignalUnit)));
        Assert.Equal(1, traces.Sum(trace => trace.Signal.Sum()) / sum, 1e-6);
    }

    [SkippableTheory]
    [InlineData("A-10", 15786, 435258.5531, null)]
    [InlineData("B-30", 17576, 453367.7763, 1e-3)]
    [InlineData("C-100", 17447, 869776.1036, 1e-3)]
    [InlineData("D-1000", 12510, 527664.6526, 1e-3)]
    [InlineData("CH82", 4312, 2382201.5806, 1e-3)]
    public void An_SCN_record_keeps_its_length_as_frames(string file, int intervals, double milliseconds, double? frameTime)
    {
        TimeTrace trace = Assert.Single(Import($"instruments/glycine/{file}.scn", new() { FrameTime = frameTime }));
        Assert.Equal((frameTime ?? 33e-6, "pA"), (trace.FrameTime, trace.SignalUnit));
        Assert.Equal(milliseconds / 1000 / trace.FrameTime.Value, trace.FrameCount, 0.51);
        Assert.Matches($"{intervals} intervals.*Import-DwellList", Assert.Single(trace.Warnings));
    }

    [SkippableTheory]
    [InlineData("photons/6A1.hdf5", "Import-PhotonStream")]
    [InlineData("photons/beads.ptu", "Import-PhotonStream")]
    [InlineData("photons/sample_data_2det.txt", "Import-PhotonStream")]
    [InlineData("glycine/CH82.scn", "Import-DwellList")]
    public void A_file_with_no_frames_names_its_own_cmdlet(string file, string cmdlet) =>
        Assert.Contains(cmdlet, Assert.Throws<VbDcmmException>(() => Import("instruments/" + file)).Message);

    [SkippableFact]
    public void Sweeps_of_any_length_keep_their_lengths() =>
        Assert.Equal([3540, 70040, 16040], Import("instruments/abf/2020_06_16_0000.abf").Select(trace => trace.FrameCount));

    [SkippableFact]
    public void A_file_of_several_arrays_lists_them_and_reads_those_that_are_named()
    {
        const string File = "instruments/temperature/RC_Phe_l1l9_100ms.hdf5";
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => Import(File));
        Assert.Contains("298 [64281], 301", fault.Cause);
        Assert.Contains("-Dataset", fault.Remedy);
        TimeTrace trace = Assert.Single(Import(File, new() { Datasets = ["298"] }));
        Assert.Equal(64281, trace.FrameCount);
        Assert.Equal(31727.340072, trace.Signal.Sum(), 1e-5);
        Assert.Equal(5, Import(File, new() { Datasets = ["*"] }).Length);
    }

    [SkippableTheory]
    [InlineData("eb_fret_mean.dat", true)]
    [InlineData("eb_fret_state_mean.dat", true)]
    [InlineData("smFRET_run_vbFRET.dat", false)]
    [InlineData("vb_session.mat", false)]
    public void Measured_FRET_is_the_signal_and_a_fit_its_idealisation(string file, bool hasFit)
    {
        TimeTrace[] traces = Trouble(file);
        Assert.Equal([0.5009, 0.4504], traces.Select(trace => Math.Round(trace.Signal.Average(), 4)));
        Assert.Equal(hasFit ? [0.3, 0.7] : null, traces[0].Idealized?.Distinct().Order());
        Assert.Empty(traces[0].Warnings);
    }

    [SkippableFact]
    public void Dark_frames_are_missing_and_no_level()
    {
        TimeTrace origin = Trouble("spartan_origin.txt")[0];
        Assert.Equal(50, origin.Signal.Count(double.IsNaN));
        Assert.Equal(0.246, HmmFilter.Run(origin).Levels[0], 0.002);
        TimeTrace dwells = Trouble("spartan_folder/m_auto.qub.dwt")[0];
        Assert.Equal([1, 2, double.NaN], dwells.Signal.Distinct());
        Assert.Equal([1, 2, 0], Trouble("spartan_folder/m_auto.qub.dwt", new() { MissingValue = double.NaN })[0].Signal.Distinct());
    }

    [SkippableFact]
    public void Alternating_rows_give_the_true_levels() =>
        Assert.Equal([0.25, 0.75], HmmFilter.Run(Trouble("alex_interleaved.dat")[0]).Levels, (a, b) => Math.Abs(a - b) < 0.01);

    [SkippableFact]
    public void Padding_dummies_and_stored_text_leave_the_true_numbers()
    {
        Assert.Equal([300, 150], Trouble("tmaven_zero_padded.hdf5").Select(trace => trace.FrameCount));
        Assert.Equal("UnreadableLayout", Assert.Throws<VbDcmmException>(() => Trouble("hdf5_maxshape.hdf5")).ErrorId);
        Assert.Equal(47570.67, Trouble("text_commas.xlsx")[0].Donor.Sum(), 1e-6);
        TimeTrace asPair = Trouble("openfret_dummy_donor.json", new() { DonorColumn = "donor", AcceptorColumn = "acceptor" })[0];
        Assert.Equal(asPair.Acceptor, Trouble("openfret_dummy_donor.json")[0].Signal);
        Assert.All(Trouble("few_photons.csv"), trace => Assert.True(trace.Donor.Concat(trace.Acceptor).All(double.IsInteger)));
    }

    [SkippableFact]
    public void A_hidden_sheet_is_named_and_can_be_asked_for()
    {
        Assert.Contains("'old'", TraceReader.Read(new(Repository.Shared("data/troubles/x_hidden.xlsx"), "t"), new()).PassedOver);
        Assert.Single(Trouble("x_hidden.xlsx", new() { Datasets = ["old"] }));
    }

    [SkippableFact]
    public void Shuffled_rows_and_TrackMate_give_the_same_molecules()
    {
        ImportOptions names = new()
        {
            TraceColumn = "TRACK_ID",
            TimeColumn = "POSITION_T",
            DonorColumn = "MEAN_INTENSITY_CH1",
            AcceptorColumn = "MEAN_INTENSITY_CH2"
        };
        TimeTrace[] tracks = Trouble("trackmate.csv", names);
        Assert.Equal(tracks.Select(trace => trace.Donor), Trouble("shuffled.csv").OrderBy(trace => trace.Name).Select(trace => trace.Donor));
        Assert.All(tracks, trace => Assert.Equal((0.1, 0), (trace.FrameTime, trace.Warnings.Count)));
    }

    private static TimeTrace[] Trouble(string file, ImportOptions options = null) => Import("troubles/" + file, options);

    private static TimeTrace[] Import(string path, ImportOptions options = null) =>
    [
        .. TraceFiles.List([new(Repository.Shared("data/" + path))], recurse: true)
            .Select(file => TraceReader.Read(file, options ?? new()))
            .SelectMany(read => read.Faults.Count > 0 ? throw read.Faults[0] : read.Traces),
    ];
}

using VbDcmm.Formats;
using VbDcmm.Traces;
using static System.FormattableString;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

public class LayoutTests
{
    private static readonly int[] Lengths = [37, 12_000, 500];

    [Theory]
    [InlineData("stacked")]
    [InlineData("long")]
    [InlineData("pairs")]
    [InlineData("labelled pairs")]
    [InlineData("pairs between single blanks")]
    [InlineData("pairs of fixed width")]
    [InlineData("pairs padded with NaN")]
    [InlineData("pairs padded with zeros")]
    [InlineData("named pairs")]
    [InlineData("signals")]
    public void Traces_of_unequal_length_all_load_without_their_padding(string layout)
    {
        static double Donor(int m, int t) => 100.5 + (((t * 37) + (m * 11)) % 83);
        static double Acceptor(int m, int t) => 50.25 + (((t * 53) + (m * 7)) % 71);
        static double Fret(int m, int t) => Acceptor(m, t) / (Donor(m, t) + Acceptor(m, t));
        string Stack(Func<int, int, FormattableString> row) =>
            string.Join('\n', Lengths.SelectMany((length, m) => Enumerable.Range(0, length).Select(t => Invariant(row(m, t)))));
        string Side(string gap, string pad, Func<int, int, FormattableString> cells) =>
            string.Join('\n', Enumerable.Range(0, Lengths.Max())
                .Select(t => string.Join(gap, Lengths.Select((length, m) => t < length ? Invariant(cells(m, t)) : pad))));
        string Pairs(string gap, string pad = "") => Side(gap, pad + gap + pad, (m, t) => $"{Donor(m, t)}{gap}{Acceptor(m, t)}");
        IReadOnlyList<TimeTrace> traces = Read(layout switch
        {
            "stacked" => Stack((m, t) => $" {m + 1:0.0e+00} {Donor(m, t)} {Acceptor(m, t)}"),
            "long" => "Acceptor\tMolecule ID\tDonor\n" + Stack((m, t) => $"{Acceptor(m, t)}\tspot {m}\t{Donor(m, t)}"),
            "pairs" => Pairs("\t"),
            "labelled pairs" => "1,1,2,2,3,3\n" + Pairs(","),
            "pairs between single blanks" => Pairs(" "),
            "pairs of fixed width" => Side("", new(' ', 20), (m, t) => $"{Donor(m, t),10}{Acceptor(m, t),10}"),
            "pairs padded with NaN" => Pairs(" ", "NaN"),
            "pairs padded with zeros" => Pairs(" ", "0"),
            "named pairs" => "donor_1,acceptor_1,donor_2,acceptor_2,donor_3,acceptor_3\n" + Pairs(","),
            _ => "A,B,C\n" + Side(",", "", (m, t) => $"{Fret(m, t)}"),
        });

        Assert.Equal(3, traces.DistinctBy(trace => trace.Name).Count());
        for (int m = 0; m < 3; m++)
        {
            Assert.Equal(Enumerable.Range(0, Lengths[m]).Select(t => Fret(m, t)), traces[m].Signal.ToArray());
            Assert.Empty(traces[m].Warnings);
        }
    }

    [Fact]
    public void Rows_that_have_lost_their_empty_cells_keep_the_early_frames() =>
        Assert.Equal([9, 2], Read("m1,m2\n0.1,0.2\n0.3,0.1\n0.2\n0.5\n0.1\n0.7\n0.3\n0.2\n0.4\n").Select(trace => trace.FrameCount));

    [Fact]
    public void A_path_file_gives_its_stored_FRET_and_its_idealisation()
    {
        TimeTrace trace = ReadOne("0 10 30 0.7 0.8\n1 10 30 0.9 0.8\n2 30 10 0.1 0.2\n");
        Assert.Equal([0.7, 0.9, 0.1], trace.Signal.ToArray());
        Assert.Equal([0.8, 0.8, 0.2], trace.Idealized.ToArray());
        Assert.Null(trace.FrameTime);
    }

    [Theory]
    [InlineData("0.5 10 30\n0.6 0 0\n0.7\n0.8 30 10\n")]
    [InlineData("0.5,10,30\n0.6,,\n0.7,5,-5\n0.8,30,10\n")]
    [InlineData("0.5 10 30 0.6 0 0 0.7 NaN NaN 0.8 30 10")]
    public void Dark_and_blank_frames_keep_their_place(string text)
    {
        Assert.Equal([0.75, double.NaN, double.NaN, 0.25], ReadOne(text).Signal.ToArray());
        Assert.Equal(0.1, ReadOne(text).FrameTime);
    }

    [Fact]
    public void Interleaved_molecules_are_kept_apart_by_name_and_condition()
    {
        IReadOnlyList<TimeTrace> traces = Read("condition,id,E\nx,1.1,0.1\nx,1.10,0.2\ny,1.1,0.5\nx,1.1,0.3\nx,1.10,0.4\n");
        Assert.Equal(["t/x/1.1 x 2", "t/x/1.10 x 2", "t/y/1.1 y 1"], traces.Select(trace => $"{trace.Name} {trace.Condition} {trace.FrameCount}"));
    }

    [Theory]
    [InlineData("control")]
    [InlineData("=1+1")]
    [InlineData("<b>x</b>")]
    public void A_molecule_with_a_name_is_not_lost_above_those_with_numbers(string name)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 100).Select(row => $"{(row < 10 ? name : "2")},{100 + (row * 37 % 83)},50");
        Assert.Equal([$"t/{name} 10", "t/2 90"], Read(string.Join('\n', rows.Prepend("id,donor,acceptor")))
            .Select(trace => $"{trace.Name} {trace.FrameCount}"));
    }

    [Theory]
    [InlineData("Id,Ia\n30,10\n10,30\n")]
    [InlineData("I_A,I_D\n10,30\n30,10\n")]
    [InlineData("Cy3 intensity,Cy3 background,Cy5 intensity\n30,1,10\n10,1,30\n")]
    [InlineData("FRET error,Idealized FRET,FRET Efficiency\n0.1,0.2,0.25\n0.1,0.8,0.75\n")]
    [InlineData("Time trace of molecule 3\n0.25\n0.75\n0.5\n", 3)]
    public void Headings_are_understood(string text, int frames = 2)
    {
        TimeTrace trace = ReadOne(text);
        Assert.Equal((frames, 0.25, 0.75), (trace.FrameCount, trace.Signal[0], trace.Signal[1]));
    }

    [Theory]
    [InlineData("FRET raw,FRET corrected\n0.1,0.2\n0.3,0.4\n", "AmbiguousColumn")]
    [InlineData("FRET,FRET smoothed\n0.1,0.2\n0.3,0.4\n", "AmbiguousColumn")]
    [InlineData("0.5,0.2\n0.3,0.4\n0.4,0.1\n", "AmbiguousFormat")]
    [InlineData("time donor acceptor\n1 0.2 30 40\n2 0.4 50 60\n", "HeaderMismatch")]
    [InlineData("time,force,extension,trap\n0.1,12,300,5\n0.2,13,310,6\n", "UnknownFormat")]
    public void A_table_with_two_readings_is_refused_until_a_column_is_chosen(string text, string id)
    {
        Assert.Equal(id, Refusal(text).ErrorId);
        Assert.Contains(ReadOne(text, new() { SignalColumns = ["2"] }).Signal[1], new[] { 0.4, 13 });
    }

    [Theory]
    [InlineData("time,donor\n0.1,30\n0.2,10\n")]
    [InlineData("1,30,\n1,10,\n1,20,\n2,40,\n2,10,\n")]
    public void A_channel_that_lacks_its_partner_is_not_taken_for_FRET_in_silence(string text) => Assert.Single(Read(text)[0].Warnings);

    [Fact]
    public void Chosen_intensities_replace_a_stored_FRET()
    {
        const string Text = "x (a.u.),y,FRET\n30,10,0.9\n10,30,0.9\n";
        Assert.Equal([0.25, 0.75], ReadOne(Text, new() { DonorColumn = "X", AcceptorColumn = "2" }).Signal.ToArray());
        Assert.Equal("MissingColumn", Refusal(Text, new() { DonorColumn = "x" }).ErrorId);
        Assert.Equal("MissingColumn", Refusal(Text, new() { SignalColumns = ["z"] }).ErrorId);
        Assert.Equal("FormatMismatch", Refusal(Text, new() { Format = TraceFormat.HammyPath }).ErrorId);
    }
}

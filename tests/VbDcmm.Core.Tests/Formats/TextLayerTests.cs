using System.Globalization;
using System.Text;
using CsCheck;
using VbDcmm.Formats;
using VbDcmm.Formats.Delimited;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

public class TextLayerTests
{
    private const double NaN = double.NaN;

    [Theory]
    [InlineData("time,FRET\n0,0.25\n0.1,0.512\n0.2,0.75\n")]
    [InlineData("TIME;fret\r\n0;0,25\r\n0,1;0,512\r\n0,2;0,75")]
    [InlineData("E\tt (s)\r0,25\t0\r0,512\t0,1\r0,75\t0,2\r")]
    [InlineData("time|signal\r\r\n0|.25\r\r\n0.1|5.12e-1\r\r\n0.2|+7.5D-01\r\r\n\u001a")]
    [InlineData("\"time\",\"FRET\"\n\"0\",\"0,25\"\n\"0,1\",\"0,512\"\n\"0,2\",\"0,75\"\n")]
    [InlineData("sep=;\nHairpin, day 2;\n;\ntime;FRET\n0;0.25\n;\n\n0.1;0.512\n# pause\n0.2;0.75\n;\n")]
    [InlineData("2024\nTime (ms)   FRET efficiency\n  0   0.25\n100   0.512\n200   0.75 # last\n")]
    [InlineData("# made today\n# time_ms FRET\n0 0.25\n100 0.512\n200 0.75\n")]
    [InlineData("Time\tFRET\nms\t-\n0\t0.25\n100\t0.512\n200\t0.75\n")]
    [InlineData(",time,force\n0,0,0.25\n1,0.1,0.512\n2,0.2,0.75\n")]
    [InlineData("time,FRET,note\n0,0.25,\n0.1,0.512,\"a, \"\"b\"\"\nc\"\n0.2,0.75,\n")]
    [InlineData("0 0,25\n0,1 0,512\n0,2 0,75\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        TimeTrace trace = ReadOne(text);
        Assert.Equal([0.25, 0.512, 0.75], trace.Signal.ToArray());
        Assert.Equal(0.1, trace.FrameTime);
        Assert.Empty(trace.Warnings);
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Any_encoding_gives_the_same_numbers_and_unit(int codePage, bool mark)
    {
        using var folder = new ScratchFolder();
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string path = folder.Write("a.csv", [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("time (\u00b5s),FRET\n0,0.25\n500,0.75\n")]);
        TimeTrace trace = Assert.Single(TraceReader.Read(new TraceFile(path, "a"), new()).Traces);
        Assert.Equal([0.25, 0.75], trace.Signal.ToArray());
        Assert.Equal(0.0005, trace.FrameTime);
    }

    [Theory]
    [InlineData("\u00b5")]
    [InlineData("Mol\u00e9cule \u00e9")]
    [InlineData("se\u00f1al a\u00f1o")]
    [InlineData("Gr\u00f6\u00dfe 25\u00b0C \u2013 \u20ac")]
    [InlineData("\u00c5ngstr\u00f6m \u00b1")]
    [InlineData("a\u00a0b")]
    public void A_few_accents_read_the_same_from_Windows_and_from_UTF8(string name)
    {
        string text = $"molecule,FRET\n{name},0.25\n{name},0.75\n";
        Assert.All(
            [CodePagesEncodingProvider.Instance.GetEncoding(1252), Encoding.UTF8],
            encoding => Assert.Equal($"t/{name.Replace('\u00a0', ' ')}", Assert.Single(ScratchFolder.Read(encoding.GetBytes(text))).Name));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_culture_does_not_matter(string culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new(culture);
        try
        {
            TimeTrace trace = ReadOne("ID,TIME,SIGNAL\n1.5,0,0.25\n1.5,0.1,INF\n");
            Assert.Equal(("t/1.5", 0.1), (trace.Name, trace.FrameTime));
            Assert.Equal([0.25, NaN], trace.Signal.ToArray());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Numbers_are_read_to_the_last_bit() =>
        Gen.Select(Gen.Double[-1e7, 1e7], Gen.Int[-30, 5], Gen.OneOfConst("R", "F3", "F8", "G6", "0.0000000e+00", "E12")).Sample(
            (mantissa, exponent, format) =>
            {
                string text = (mantissa * Math.Pow(10, exponent)).ToString(format, CultureInfo.InvariantCulture);
                NumberText.Parse(text, '.', out double point);
                NumberText.Parse(text.Replace('.', ','), ',', out double comma);
                return point == double.Parse(text, CultureInfo.InvariantCulture) && comma == point;
            },
            seed: "0N0XIzNsQ0O2",
            iter: 20_000,
            threads: 1);

    [Theory]
    [InlineData("0,512\n0,25\n", new[] { 0.512, 0.25 })]
    [InlineData("12,5\n13\n", new[] { 12.5, 13 })]
    [InlineData("signal\n1.234,5\n\u221212,25\n", new[] { 1234.5, -12.25 })]
    [InlineData("t\tsignal\n1\t1,234.5\n2\t987.5\n", new[] { 1234.5, 987.5 })]
    [InlineData("100,100\n30,10\n20,60\n", new[] { 0.5, 0.25, 0.75 })]
    [InlineData("#N/A\n0.5\nNaN\n-nan\nNA\n-\n-Inf\n0.5\nnull\n", new[] { NaN, 0.5, NaN, NaN, NaN, NaN, NaN, 0.5, NaN })]
    [InlineData("id,FRET\nm1,\nm1,0.5\nm1,\nm1,0.7\nm1,0.6\n", new[] { NaN, 0.5, NaN, 0.7, 0.6 })]
    [InlineData("0.1\n\n0.2\n\n0.3\n\n", new[] { 0.1, 0.2, 0.3 })]
    public void Marks_and_missing_values_are_told_from_the_numbers(string text, double[] expected) => Assert.Equal(expected, ReadOne(text).Signal.ToArray());

    [Theory]
    [InlineData("512,345\n498,123\n505,771\n", ',', 512.345)]
    [InlineData("t\tsignal\n1\t1,234\n2\t987\n", '.', 1234)]
    [InlineData("t;signal\n1;1.234\n2;987\n3;2.001\n", ',', 1234)]
    public void A_mark_with_two_readings_is_refused_until_the_user_settles_it(string text, char point, double first)
    {
        VbDcmmException fault = Refusal(text);
        Assert.Equal("AmbiguousSeparator", fault.ErrorId);
        Assert.Contains("-DecimalSeparator", fault.Remedy);
        Assert.Equal(first, ReadOne(text, new() { DecimalSeparator = point }).Signal[0]);
    }

    [Theory]
    [InlineData("time,FRET\n0,0.5\n0.1,O.6\n0.2,0.7\n0.3,0.7\n0.4,0.1\n", "InvalidNumber", 3)]
    [InlineData("time,FRET\n0,about 0.5\n0.1,0.6\n0.2,0.7\n", "InvalidNumber", 2)]
    [InlineData("0.5\n0.6\noops\n0.7\n0.8\n", "InvalidNumber", 3)]
    [InlineData("1 10 20\n2 11 21\n3 12\n4 13 23\n", "RaggedRow", 3)]
    [InlineData("1,10,20\n2,1,100,21\n3,12,22\n", "RaggedRow", 2)]
    public void A_spoilt_row_is_named_by_its_line(string text, string id, long line)
    {
        VbDcmmException fault = Refusal(text);
        Assert.Equal((id, line), (fault.ErrorId, fault.Line));
    }

    [Theory]
    [InlineData("\n\n0.1\n0.2\n0.3\n\n\n", 0)]
    [InlineData("0.1\n\n0.2\n\n0.3\n\n", 0)]
    [InlineData("0.1\n\n\n\n0.2\n\n\n\n0.3\n", 0)]
    [InlineData("0.1\n0.2\n\n0.3\n", 1)]
    [InlineData("E,S\n0.1,1\n,\n0.2,1\n0.3,1\n", 1)]
    public void Empty_rows_that_are_spacing_or_stray_leave_the_clean_numbers(string text, int warnings)
    {
        Assert.Equal([0.1, 0.2, 0.3], ReadOne(text).Signal.ToArray());
        Assert.Equal(warnings, ReadOne(text).Warnings.Count);
    }

    [Theory]
    [InlineData("", "", 0)]
    [InlineData("", "", 9)]
    [InlineData("FRET\n", "", 0)]
    [InlineData("FRET\n", "\"\"", 0)]
    [InlineData("FRET\n", "\"\"", 9)]
    public void A_blank_first_or_last_frame_keeps_its_place_like_the_others(string header, string blank, int place)
    {
        string text = header + string.Concat(Enumerable.Range(0, 50).Select(t => t % 10 == place ? blank + "\n" : "0.5\n"));
        Assert.Equal(Enumerable.Range(0, 50).Select(t => t % 10 == place ? NaN : 0.5), ReadOne(text).Signal.ToArray());
    }

    [Fact]
    public void The_user_can_say_what_empty_rows_mean()
    {
        Assert.Equal([0.1, 0.2, NaN, 0.3, NaN], ReadOne("0.1\n0.2\n\n0.3\n\n", new() { EmptyRows = EmptyRows.Missing }).Signal.ToArray());
        Assert.Equal([0.1, 0.2, 0.3], ReadOne("0.1\n0.2\n\n\n\n\n0.3\n", new() { EmptyRows = EmptyRows.Skip }).Signal.ToArray());
        Assert.Equal([0.1, 0.2, NaN, 0.3], ReadOne("0.1\n0.2\n\"\"\n0.3\n").Signal.ToArray());
    }

    [Theory]
    [InlineData("{1}", "")]
    [InlineData("{1}", "NaN")]
    [InlineData("{0}.5,{1}", "")]
    [InlineData("{0}.5 {1}", "nan")]
    public void Every_tenth_frame_missing_and_a_gap_of_50_keep_the_time_axis(string row, string missing)
    {
        double[] signal = [.. Enumerable.Range(0, 300).Select(t => t % 10 == 5 || t is >= 100 and < 150 ? NaN : t < 100 ? 0.25 : 0.75)];
        TimeTrace trace = ReadOne(string.Join(
            '\n', signal.Select((value, t) => string.Format(CultureInfo.InvariantCulture, row, t, double.IsNaN(value) ? missing : value))));
        Assert.Equal(signal, trace.Signal.ToArray());
        var filtered = HmmFilter.Run(trace);
        Assert.Equal((75, 0), (filtered.MissingCount, filtered.TransitionCount));
    }

    [Fact]
    public void A_row_of_totals_is_not_a_frame()
    {
        TimeTrace trace = ReadOne("id,FRET\na,0.1\na,0.2\na,0.3\nTotal,0.6\n");
        Assert.Equal(3, trace.FrameCount);
        Assert.Single(trace.Warnings);
    }

    [Fact]
    public void An_endless_line_is_refused() => Assert.Equal("LimitExceeded", Refusal(new string('1', ReadLimits.LineLength + 1)).ErrorId);
}

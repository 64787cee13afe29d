using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using VbDcmm.Cleaning;
using VbDcmm.Formats;
using VbDcmm.Formats.Writers;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>What we write, read by the rules of the program that it is written for.</summary>
public sealed class ForeignReaderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void SPARTAN_finds_trimmed_and_chosen_traces_on_their_molecules_and_frames()
    {
        var made = new MadeSeries(seed: 6, frames: 100);
        string file = MadeSeries.Text([.. Enumerable.Range(0, 4).Select(_ => made.Noisy(made.Path(0.2), 0.2, 0.8, 0.03))], ["m1", "m2", "m3", "m4"]);
        IReadOnlyList<TimeTrace> traces = ScratchFolder.Read(file, new() { FrameTime = 0.04 });
        (int Molecule, int Start, int End)[] chosen = [(3, 0, 39), (1, 10, 69)];
        FilteredTrace[] filtered = [.. chosen.Select(one => HmmFilter.Run(TraceEditor.Run(traces[one.Molecule], new() { Start = one.Start, End = one.End })))];
        string path = Write("t.dwt", writer => Array.ForEach(filtered, writer.Add));

        // The molecule is the start over the untrimmed length, and the dwells fill its row from the first frame on.
        List<int>[] rows = [[], [], [], []];
        List<int> row = null;
        foreach (string[] cells in File.ReadLines(path).Select(line => line.Split(' ', '\t')))
        {
            int Whole(int cell) => int.Parse(cells[cell], CultureInfo.InvariantCulture);
            if (cells[0] == "Segment:")
            {
                row = rows[Whole(7) / Whole(5) / 100];
                Assert.Equal(("3", "0.01"), (cells[9], cells[10]));
            }
            else
            {
                row.AddRange(Enumerable.Repeat(Whole(0), Whole(1) / 40));
            }
        }

        int[] Classes(int i) => [.. new int[chosen[i].Start], .. filtered[i].LevelPath.Select(level => (int)level)];
        Assert.Equal([[], Classes(1), [], Classes(0)], rows.Select(classes => classes.ToArray()));
    }

    [Fact]
    public void A_current_keeps_class_0_for_its_first_level()
    {
        var trace = new TimeTrace("a", new double[4], 1e-4) { SignalUnit = "pA" };
        string path = Write("t.dwt", writer => writer.Add(new FilteredTrace(trace, [0, 0.9], [0.1, 0.1], [1, 2, 0, 1])));
        Assert.Equal([0, 1, double.NaN, 0], TraceReader.Read(new(path, "t"), new()).Traces[0].Signal.ToArray());
    }

    [Theory]
    [InlineData("t.json.zip", 1)]
    [InlineData("t.zip", 2)]
    public void OpenFRET_finds_its_entry_and_no_null(string name, int warnings)
    {
        List<string> said = null;
        string path = Write(name, writer =>
        {
            writer.Add(new TimeTrace("a", [0.5, double.NaN]));
            said = writer.Warnings;
        });
        using ZipArchive zip = ZipFile.OpenRead(path);
        using var json = JsonDocument.Parse(zip.GetEntry(name[..^".zip".Length]).Open());
        Assert.DoesNotContain("null", json.RootElement.GetRawText());
        Assert.Equal("[0.5,0]", json.RootElement.GetProperty("traces")[0].GetProperty("channels")[0].GetProperty("data").GetRawText());
        Assert.Equal(warnings, said.Count);
    }

    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.json")]
    public void Units_read_back(string name)
    {
        TimeTrace[] traces = [new("a", [1, 2]), new("b", [1, 2]) { SignalUnit = "\u00b5m" }, new("c", [1, 2]) { SignalUnit = "=1" }];
        string path = Write(name, writer => Array.ForEach(traces, writer.Add));
        Assert.Equal([null, "\u00b5m", "=1"], TraceReader.Read(new(path, "t"), new()).Traces.Select(trace => trace.SignalUnit));
    }

    private string Write(string name, Action<TraceWriter> write)
    {
        string path = Path.Combine(folder.Root, name);
        using TraceWriter writer = TraceWriter.Open(TraceWriter.FormatOf(path), path, overwrite: true);
        write(writer);
        return Assert.Single(writer.Commit());
    }
}

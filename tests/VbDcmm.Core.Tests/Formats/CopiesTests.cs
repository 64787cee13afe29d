using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>No molecule is counted twice in silence.</summary>
public sealed class CopiesTests : IDisposable
{
    private const string Numbers = "0.1\n0.2\n";
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public void A_file_is_read_once_by_whatever_links_it_is_reached()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        folder.Write("data/day/a.dat", Numbers);
        folder.Write("beside.dat", Numbers);
        folder.Write("elsewhere/b.dat", Numbers);
        Directory.CreateSymbolicLink(In("data/up"), "..");
        Directory.CreateSymbolicLink(In("data/latest"), "day");
        Directory.CreateSymbolicLink(In("data/other"), "../elsewhere");
        Directory.CreateSymbolicLink(In("alias"), "data");
        File.CreateSymbolicLink(In("data/z.dat"), "day/a.dat");
        Assert.Equal(["day/a", "other/b"], List("data").Select(file => file.Name));
        Assert.Equal(2, List("data", "alias", "elsewhere/b.dat").Count);
    }

    [Fact]
    public void Two_spellings_are_one_file_only_if_they_hold_the_same()
    {
        folder.Write("a.dat", Numbers);
        folder.Write("A.dat", Numbers);
        Assert.Single(List("a.dat", "A.dat"));
        folder.Write("A.dat", "0.3\n0.4\n");
        Assert.Equal(Directory.GetFiles(folder.Root).Length, List("a.dat", "A.dat").Count);
    }

    [Fact]
    public void Raw_and_exported_forms_give_way_unless_they_are_asked_for()
    {
        string[] meant = ["m_2.rawtraces", "m_3_auto.traces", "m_auto.traces", "other.dwt", "p_mol1of2_FRET.txt", "p_mol2of2_I.txt"];
        Array.ForEach([.. meant, "m.rawtraces", "m_auto.qub.dwt", "p_mol1of2_I.txt"], name => folder.Write(name, Numbers));
        Assert.Equal(meant, List("").Where(file => TraceReader.Read(file, new()).PassedOver is null).Select(file => Path.GetFileName(file.Path)));
        Assert.All(TraceFiles.List([new(folder.Root)], filter: "*.rawtraces"), file => Assert.Single(TraceReader.Read(file, new()).Traces));
        Assert.Contains("twice", Assert.Single(TraceReader.Read(List("m.rawtraces", "m_auto.traces")[0], new()).Traces[0].Warnings));
    }

    [Theory]
    [InlineData(0.0, true)]
    [InlineData(0.0003, true)]
    [InlineData(0.02, false)]
    public void An_export_of_a_molecule_is_pointed_out_by_its_values(double change, bool same)
    {
        var made = new MadeSeries(seed: 5);
        double[] signal = made.Noisy(made.Path(), 0.2, 0.8, 0.05), exported = [.. signal.Zip(made.Noisy(signal, 0, 0, change), (a, b) => a + b).Take(100)];
        IReadOnlyList<TimeTrace> traces = new RepeatedTraces().Check(new FileTraces([new("raw", signal), new("export", exported)], [])).Traces;
        Assert.Empty(traces[0].Warnings);
        Assert.Equal(same, traces[1].Warnings.Any(warning => warning.Contains("'raw'", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public void Real_molecules_are_not_taken_for_each_other()
    {
        var repeats = new RepeatedTraces();
        IEnumerable<TraceFile> files = TraceFiles.List([new(Repository.Shared("data/hdna")), new(Repository.Shared("data/formats/ha-traces"))], recurse: true);
        Assert.Empty(files.SelectMany(file => repeats.Check(TraceReader.Read(file, new())).Traces).SelectMany(trace => trace.Warnings));
    }

    private string In(string path) => Path.Combine(folder.Root, path);

    private IReadOnlyList<TraceFile> List(params string[] paths) => TraceFiles.List(paths.Select(path => new TracePath(In(path))), recurse: true);
}

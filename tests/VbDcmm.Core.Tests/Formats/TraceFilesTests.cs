using VbDcmm.Formats;

namespace VbDcmm.Tests.Formats;

public sealed class TraceFilesTests : IDisposable
{
    private const string Numbers = "0.1\n0.2\n";
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Names_are_distinct_and_in_ordinal_order()
    {
        foreach (string name in new[] { "x/b.dat", "x/b.csv", "x/Z.dat", "x/a.dat", "x/a/1.dat", "x/.hidden.dat", "y/Z.dat" })
        {
            folder.Write(name, Numbers);
        }

        Assert.Equal(["Z", "a.dat", "a/1", "b.csv", "b.dat"], Names("x"));
        Assert.Equal(["y/Z", "x/Z"], Names("y", "x/Z.dat", "y/Z.dat"));
    }

    [SkippableFact]
    public void A_link_back_up_is_not_followed_for_ever()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege there.");
        folder.Write("x/y/a.dat", Numbers);
        Directory.CreateSymbolicLink(Path.Combine(folder.Root, "x/y/up"), "..");
        Assert.Equal(["y/a"], Names("x"));
    }

    [Fact]
    public void Strays_are_passed_over_but_broken_data_are_errors()
    {
        byte[] binary = [.. Enumerable.Range(0, 256).Select(i => (byte)i)];
        folder.Write("binary.dat", binary);
        folder.Write("empty.dat", "");
        folder.Write("good.dat", Numbers);
        folder.Write("notes.txt", "Buffer\n50\nmM NaCl, 20 C\nLaser 5 mW\n");
        folder.Write("picture.png", binary);
        folder.Write("slip.txt", "0.1\n0.2\nO.3\n0.4\n0.5\n");
        folder.Write("summary.csv", "Name,FrameCount,StateCount\na,100,1\nb,200,2\n");
        folder.Write("words.dat", "no data today\n");
        IEnumerable<string> outcomes = TraceFiles.List([new(folder.Root)]).Select(file => TraceReader.Read(file, new()))
            .Select(read => read.PassedOver is not null ? "passed" : read.Faults.SingleOrDefault()?.ErrorId ?? read.Traces.Single().Name);
        Assert.Equal(["UnknownFormat", "EmptyFile", "good", "passed", "passed", "InvalidNumber", "passed", "UnknownFormat"], outcomes);
    }

    private IEnumerable<string> Names(params string[] paths) =>
        TraceFiles.List(paths.Select(path => new TracePath(Path.Combine(folder.Root, path))), recurse: true).Select(file => file.Name);
}

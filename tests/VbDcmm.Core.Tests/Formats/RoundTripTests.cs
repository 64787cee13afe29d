using CsCheck;
using VbDcmm.Formats;
using VbDcmm.Formats.Writers;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

public sealed class RoundTripTests : IDisposable
{
    private static readonly string[] Names =
        ["=1+1", "'=x", "-", "<b>x</b>", "#1", "% a", "a,\"b\";c", "NaN", "1.10", "Total", "../../up", "/abs", "..", "C:\\x", "con", "M\u00fcller [2]", "@a"];

    private static readonly Gen<double> Value = Gen.Frequency((8, Gen.Double[-5000, 5000]), (4, Gen.Double.Unit), (1, Gen.Const(double.NaN)));

    private static readonly Gen<TimeTrace> Trace =
        from frames in Gen.Int[2, 40]
        from series in Value.Array[frames].Where(values => values.Any(double.IsFinite)).Select(values => new FrameSeries(values)).Array[5]
        from has in Gen.Bool.Array[3]
        from frameTime in Gen.OneOfConst<double?>(null, 0.1, 0.0333, 1e-5, 2.5)
        from first in Gen.OneOfConst(0, 17)
        from condition in Gen.OneOfConst(null, "100 mM", "+Mg", "1,5")
        select new TimeTrace("", series[0])
        {
            Condition = condition,
            FrameTime = frameTime,
            FirstFrame = first,
            Donor = has[0] ? series[1] : null,
            Acceptor = has[0] ? series[2] : null,
            DirectAcceptor = has[1] ? series[3] : null,
            Idealized = has[2] ? series[4] : null,
        };

    private static readonly Gen<TimeTrace[]> Traces =
        Gen.Select(Trace.Array[1, 5], Gen.Shuffle(Names.ToArray()), (traces, names) => traces.Zip(names, (trace, name) => trace with { Name = name })
            .ToArray());

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.json")]
    [InlineData("t.json.zip")]
    public void Traces_read_back_equal_even_with_names_like_formulas_or_markup(string file) => ForSeeded(Traces, traces =>
    {
        IReadOnlyList<TimeTrace> read = RoundTrip(file, writer => Array.ForEach(traces, writer.Add));
        Assert.Equal(traces.Select(trace => $"t/{trace.Name}"), read.Select(trace => trace.Name));
        Assert.Equal(
            traces.Select(trace => (trace.Condition, trace.FrameTime, trace.FirstFrame)),
            read.Select(trace => (trace.Condition, trace.FrameTime, trace.FirstFrame)));
        static double[][] Series(TimeTrace trace) =>
            [.. new[] { trace.Signal, trace.Donor, trace.Acceptor, trace.DirectAcceptor, trace.Idealized }.Select(series => series?.ToArray())];
        Assert.Equal(traces.Select(Series), read.Select(Series));
        Assert.All(read, trace => Assert.Empty(trace.Warnings));
    });

    [Fact]
    public void HaMMy_files_keep_the_signal_and_stay_in_their_folder() => ForSeeded(Traces, traces =>
    {
        string target = Path.Combine(folder.Root, "out");
        using var writer = new HammyWriter(target, overwrite: true, default);
        Array.ForEach(traces, writer.Add);
        IReadOnlyList<string> files = writer.Commit();
        Assert.Equal(traces.Length, files.Distinct().Count());
        foreach ((TimeTrace trace, string file) in traces.Zip(files))
        {
            Assert.Equal(target, Path.GetDirectoryName(Path.GetFullPath(file)));
            TimeTrace read = Assert.Single(TraceReader.Read(new(file, "t"), new()).Traces);
            Assert.Equal(trace.FrameTime, read.FrameTime);
            Assert.Equal(trace.Signal.ToArray(), read.Signal.ToArray(), (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-9 * Math.Abs(a));
        }
    });

    [Fact]
    public void Level_paths_read_back_equal_with_their_gaps() =>
        ForSeeded(Gen.Select(Gen.Byte[0, 3].Array[1, 60].Array[1, 3], Gen.OneOfConst(0.1, 0.0333, 2e-6)), sample =>
    {
        (byte[][] paths, double frameTime) = sample;
        IReadOnlyList<TimeTrace> read = RoundTrip("t.dwt", writer => Array.ForEach(
            paths, path => writer.Add(new FilteredTrace(new("a", new double[path.Length], frameTime), [0.1, 0.5, 0.9], [0.05, 0.05, 0.05], path))));
        Assert.Equal(paths, read.Select(trace => trace.Signal.Select(level => (byte)(double.IsNaN(level) ? 0 : level)).ToArray()));
        Assert.All(read, trace => Assert.Equal(frameTime, trace.FrameTime.Value, 1e-15));
    });

    [Fact]
    public void Traces_of_one_name_stay_apart_in_a_table()
    {
        TimeTrace[] traces = [new("a", [0.1, 0.2]), new("a", [0.3, 0.4]), new(" a\n", [0.5, 0.6])];
        Assert.Equal(["t/a", "t/a (2)", "t/a (3)"], RoundTrip("t.csv", writer => Array.ForEach(traces, writer.Add)).Select(trace => trace.Name));
    }

    /// <summary>CsCheck's own Sample seeds only its first round.</summary>
    private static void ForSeeded<T>(Gen<T> values, Action<T> check)
    {
        var random = new PCG(1, 1);
        for (int round = 0; round < 40 * Math.Sqrt(FuzzTests.Scale); round++)
        {
            check(values.Generate(random, null, out _));
        }
    }

    private IReadOnlyList<TimeTrace> RoundTrip(string file, Action<TraceWriter> write)
    {
        string path = Path.Combine(folder.Root, file);
        using TraceWriter writer = TraceWriter.Open(TraceWriter.FormatOf(path), path, overwrite: true);
        write(writer);
        FileTraces read = TraceReader.Read(new(Assert.Single(writer.Commit()), "t"), new());
        Assert.Empty(read.Faults);
        return read.Traces;
    }
}

using VbDcmm.Formats;
using VbDcmm.Instruments;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

/// <summary>The public measured data, and what a user would do to them before a fit.</summary>
/// <param name="data">The folder that holds them.</param>
internal sealed class MeasuredSets(string data)
{
    public TimeTrace[] Hdna => Read("hdna", new() { FrameTime = 0.1 });

    public TimeTrace[] HdnaInLowSalt => Read("hdna-26mM", new() { FrameTime = 0.1 });

    public TimeTrace[] Binding => Read("kinsoft/binding", new() { TimeUnit = TimeUnit.Milliseconds });

    public TimeTrace[] Hairpin => Read("kinsoft/hairpin", new());

    public TimeTrace[] Bead => Read("instruments/force/Mol3_8_Ext_16.txt", new() { FrameTime = 1e-4 });

    public TimeTrace[] BentDna => [.. Read("raw/nfkb/DNA/fluctuating", new()).Select(BeforeBleaching)];

    /// <summary>As Invoke-VbDcmm fits an ensemble.</summary>
    public static EnsembleFit Fit(IEnumerable<TimeTrace> traces, int mostLevels = 8) =>
        EnsembleAnalysis.Run(traces, new() { LevelCount = [.. Enumerable.Range(1, mostLevels)] });

    /// <summary>Every other molecule, or half the time of a lone one.</summary>
    public static TimeTrace[] Half(TimeTrace[] traces, int half) => traces is [var only]
        ? [new(only.Name, only.Signal.Skip(half * only.FrameCount / 2).Take(only.FrameCount / 2), only.FrameTime)]
        : [.. traces.Where((_, index) => index % 2 == half)];

    /// <summary>As a camera with longer frames would have recorded them.</summary>
    public static TimeTrace[] Summed(TimeTrace[] traces, int frames) => Array.ConvertAll(traces, trace =>
    {
        IEnumerable<double> Sums(IEnumerable<double> values) => values.Chunk(frames).Where(run => run.Length == frames).Select(run => run.Sum());
        IEnumerable<double> signal = Sums(trace.Donor!).Zip(Sums(trace.Acceptor!), (donor, acceptor) => acceptor / (donor + acceptor));
        return new TimeTrace(trace.Name, signal, trace.FrameTime * frames);
    });

    public TimeTrace[] Read(string path, ImportOptions options) =>
        [.. TraceFiles.List([new(Path.Combine(data, path))], recurse: true).SelectMany(file => TraceReader.Read(file, options).Traces)];

    /// <summary>Ends where the total light has halved, or the acceptor's has fallen to a quarter. It does not rest on the cleaner.</summary>
    private static TimeTrace BeforeBleaching(TimeTrace trace)
    {
        const int Window = 20;
        double[] acceptor = [.. trace.Acceptor!];
        double[] total = [.. trace.Donor!.Zip(acceptor, (first, second) => first + second)];
        static double Left(double[] light, int frame, int length) => light[frame..(frame + length)].Average() / light[..Window].Average();
        int end = Enumerable.Range(Window, total.Length - (2 * Window))
            .FirstOrDefault(frame => Left(total, frame, Window / 2) < 0.5 || Left(acceptor, frame, Window) < 0.25, total.Length);
        return new(trace.Name, trace.Signal.Take(end - 3), 0.1);
    }
}

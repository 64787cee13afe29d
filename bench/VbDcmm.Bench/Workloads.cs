using VbDcmm.Formats;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>The data that benchmarks share, made on first use.</summary>
internal sealed class Workloads(string shared, Yardstick yardstick)
{
    private TimeTrace[]? hdna;
    private FilteredTrace[]? hdnaPaths, twoStatePaths;

    public string Shared => shared;

    public required Shell Shell { get; init; }

    public Yardstick Yardstick => yardstick;

    public TimeTrace[] Hdna => hdna ??= ReadHdna();

    public FilteredTrace[] HdnaPaths => hdnaPaths ??= [.. Hdna.Select(trace => HmmFilter.Run(trace))];

    public FilteredTrace[] TwoStatePaths => twoStatePaths ??=
        [.. Enumerable.Range(0, 300).Select(index => HmmFilter.Run(new Simulator(Presets.Get(Preset.TwoState)).Simulate(4400, 1, index)))];

    public TimeTrace[] ReadHdna() => Read("hdna", 0.1);

    /// <summary>The traces of a file or folder of the public data.</summary>
    public TimeTrace[] Read(string path, double? frameTime = null) =>
    [
        .. TraceFiles.List([new(Path.Combine(shared, "data", path))], recurse: true)
            .SelectMany(file => TraceReader.Read(file, new() { FrameTime = frameTime }).Traces),
    ];
}

using VbDcmm.Cleaning;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Brings one input up to the stage that a command needs, by running the missing stages.</summary>
internal sealed partial class Stages(CancellationToken cancellation)
{
    /// <summary>The results made here, whose warnings the user has not seen yet.</summary>
    public List<IAnalysisResult> Made { get; } = [];

    public CancellationToken Cancellation => cancellation;

    public static string NameOf(object input) => (input as IAnalysisResult)?.Name ?? "The input";

    public static TimeTrace? TraceOf(object input) => input switch
    {
        TimeTrace trace => trace,
        TraceQuality quality => quality.Trace,
        FilteredTrace filtered => filtered.Trace,
        DcmmFit fit => fit.Filtered.Trace,
        _ => null,
    };

    public static TimeTrace Trace(object input) => TraceOf(input) ?? throw (input is string or FileSystemInfo
        ? new VbDcmmException(
            "WrongInput", $"{input}", "It is a name, not a trace.", "Read files first: put Import-TimeTrace before this command in the pipeline.")
        : HoldsPhotons(input) ? HasNoFrames(input)
        : new VbDcmmException(
            "WrongInput", NameOf(input), $"It is a {input.GetType().Name}, not a trace or a fit.",
                "Pipe in traces from Import-TimeTrace, ConvertTo-TimeTrace or New-SyntheticTrace."));

    public static TraceOrigin? OriginOf(object input) => (input as PhotonStream)?.Origin ?? TraceOf(input)?.Origin;

    /// <summary>The settings of the stages that made an input.</summary>
    public static (string Stage, object? Settings)[] SettingsOf(object input) =>
        [("filter", ((input as DcmmFit)?.Filtered ?? input as FilteredTrace)?.Settings), ("evidence", (input as DcmmFit)?.Settings)];

    /// <summary>Notes a new result, so that its warnings reach the user.</summary>
    public T Note<T>(T result) where T : IAnalysisResult
    {
        Made.Add(result);
        return result;
    }
}

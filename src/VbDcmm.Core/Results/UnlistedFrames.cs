using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>Counts the frames that have a signal but are in no dwell.</summary>
internal sealed class UnlistedFrames(FilteredTrace filtered) : IAnalysisResult
{
    public string Name => filtered.Name;

    public ValueList<string> Warnings => filtered.MissingCount - filtered.Trace.Signal.Count(double.IsNaN) is > 0 and var frames
        ? new([FormattableString.Invariant($"{frames} frame(s) are in no dwell, as they were taken for dark. For a current, use ConvertTo-DwellList.")])
        : ValueList<string>.Empty;
}

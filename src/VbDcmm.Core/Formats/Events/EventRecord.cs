using VbDcmm.Traces;

namespace VbDcmm.Formats.Events;

/// <summary>What a file of events holds, whatever its format, before a dead time is imposed.</summary>
/// <param name="Intervals">With gaps between the segments.</param>
internal sealed record EventRecord(List<Interval> Intervals)
{
    /// <summary>In seconds, where the file states it.</summary>
    public double? FrameTime { get; init; }

    public string? Condition { get; init; }

    public ValueList<double> Amplitudes { get; init; } = ValueList<double>.Empty;

    /// <summary>The intervals of the file that are not among <see cref="Intervals"/>: how many, and why.</summary>
    public (int Count, string Reason)[] LeftOut { get; init; } = [];
}

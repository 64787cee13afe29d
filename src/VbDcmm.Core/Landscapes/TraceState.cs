using VbDcmm.Traces;

namespace VbDcmm.Landscapes;

/// <summary>One state of one trace, which several arrows may share. Names may repeat, so its rates are part of what it is.</summary>
internal sealed record TraceState(string Name, int State, ValueList<double> LogRates, int FrameCount, double? FrameTime)
{
    /// <summary>Seconds, or frames.</summary>
    public double Time => FrameCount * (FrameTime ?? 1);

    public static TraceState From(KineticArrow arrow) => new(arrow.Name, arrow.FromState, arrow.Before, arrow.FromFrameCount, arrow.FrameTime);

    public static TraceState To(KineticArrow arrow) => new(arrow.Name, arrow.ToState, arrow.After, arrow.ToFrameCount, arrow.FrameTime);

    public bool Equals(TraceState? other) => other is not null && (Name, State) == (other.Name, other.State) && LogRates.Span.SequenceEqual(other.LogRates.Span);

    public override int GetHashCode() => HashCode.Combine(Name, State, LogRates[0]);
}

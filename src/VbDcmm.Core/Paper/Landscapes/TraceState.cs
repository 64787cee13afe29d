using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>One state of one trace, which several arrows may share.</summary>
/// <param name="Counts">The whole trace's expected steps: its posterior less its prior. Names may repeat, so this also tells traces apart.</param>
/// <param name="State">Counted from 0.</param>
/// <param name="LogRates">Its ln k.</param>
/// <param name="FrameCount">The frames decoded as this state.</param>
/// <param name="FrameTime">Seconds per frame, or 1.</param>
internal sealed record TraceState(ChainTable Counts, int State, ValueList<double> LogRates, int FrameCount, double FrameTime)
{
    public double Time => FrameCount * FrameTime;

    public static TraceState From(KineticArrow arrow) => new(arrow.Counts, arrow.FromState - 1, arrow.Before, arrow.FromFrameCount, arrow.FrameTime ?? 1);

    public static TraceState To(KineticArrow arrow) => new(arrow.Counts, arrow.ToState - 1, arrow.After, arrow.ToFrameCount, arrow.FrameTime ?? 1);

    /// <summary>The expected transitions between two levels, counted from 0, and the time spent on the first.</summary>
    public (double Events, double Time) Transitions(int from, int to) =>
        (Counts.TransitionRow(State, from)[to], Counts.TransitionRow(State, from).ToArray().Sum() * FrameTime);
}

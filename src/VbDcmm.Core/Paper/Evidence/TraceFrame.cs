using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Evidence;

/// <summary>One frame of a trace, with what the analysis made of it.</summary>
public sealed record TraceFrame
{
    private readonly TimeTrace trace;

    private TraceFrame(TimeTrace trace) => this.trace = trace;

    /// <summary>The trace's name.</summary>
    public string Name => trace.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => trace.Condition;

    /// <summary>The frame's number in the original recording, counted from 0.</summary>
    public int Frame { get; internal init; }

    /// <summary>The time since frame 0.</summary>
    public double Time => Frame * (trace.FrameTime ?? 1);

    /// <summary>The signal; NaN where the frame is missing.</summary>
    public double Signal { get; internal init; }

    /// <summary>The level; 0 where the frame is missing, and null for a trace that was not filtered.</summary>
    public int? Level { get; internal init; }

    /// <summary>That level's mean: the idealised signal.</summary>
    public double? LevelMean { get; internal init; }

    /// <summary>The hidden state; 0 where the frame is missing, and null for a trace with no fit.</summary>
    public int? State { get; internal init; }

    /// <summary>The probability, under the fitted model, that the frame is in that state.</summary>
    public double? StateProbability { get; internal init; }

    /// <summary>The unit of Time: "s", or "frame" for a trace with no frame time.</summary>
    public string Unit => DwellTime.UnitOf(trace.FrameTime);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Frame {Frame}: {Signal:G4}");

    /// <summary>The rows are made as they are read, since there may be millions; the probabilities are worked out at once.</summary>
    internal static IEnumerable<TraceFrame> List(TimeTrace trace, FilteredTrace? filtered, DcmmFit? fit) =>
        List(trace, filtered, fit?.StatePath, fit is null ? null : Probabilities(fit));

    internal static IEnumerable<TraceFrame> List(TimeTrace trace, FilteredTrace? filtered, FramePath? states, float[]? probabilities) =>
        Enumerable.Range(0, trace.FrameCount).Select(t => new TraceFrame(trace)
        {
            Frame = trace.FirstFrame + t,
            Signal = trace.Signal[t],
            Level = filtered?.LevelPath[t],
            LevelMean = filtered?.LevelPath[t] > 0 ? filtered.Levels[filtered.LevelPath[t] - 1] : null,
            State = states?[t],
            StateProbability = states?[t] > 0 ? probabilities![t] : null,
        });

    /// <summary>The probability of each frame's decoded state; NaN where the frame is missing.</summary>
    internal static float[] Probabilities(DcmmFit fit)
    {
        if (fit.StateProbability is { } own)
        {
            return own;
        }

        FramePath states = fit.StatePath;
        float[] steps = StatePosterior.Compute(fit.Filtered.LevelPath.Span, fit.Posterior.Weights());
        return [.. states.Select((state, t) => state == 0 ? float.NaN : steps[(Math.Min(t, states.Count - 2) * fit.ModelSize) + state - 1])];
    }
}

using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>A trace with its noise removed: a level for each frame.</summary>
public sealed record FilteredTrace : IAnalysisResult
{
    internal FilteredTrace(TimeTrace trace, double[] levels, double[] widths, byte[] levelPath)
    {
        Trace = trace;
        Levels = new(levels);
        Widths = new(widths);
        LevelPath = new(levelPath);
    }

    /// <summary>The trace's name.</summary>
    public string Name => Trace.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => Trace.Condition;

    /// <summary>The trace that was filtered.</summary>
    public TimeTrace Trace { get; internal init; }

    /// <summary>The number of levels, N.</summary>
    public int LevelCount => Levels.Count;

    /// <summary>Each level's mean signal, rising.</summary>
    public ValueList<double> Levels { get; internal init; }

    /// <summary>Each level's standard deviation.</summary>
    public ValueList<double> Widths { get; internal init; }

    /// <summary>The least gap between neighbouring levels, in units of their noise; null with one level.</summary>
    public double? SignalToNoise { get; internal init; }

    /// <summary>Whether frames were fitted as instants or as averages; null if nothing was fitted.</summary>
    public Exposure? Exposure { get; internal init; }

    /// <summary>The kind of noise that was allowed for; null if nothing was fitted.</summary>
    public NoiseModel? NoiseModel { get; internal init; }

    /// <summary>Whether the levels were fitted as fixed or as drifting; null if nothing was fitted.</summary>
    public BaselineModel? Baseline { get; internal init; }

    /// <summary>The frequency in Hz of the hum that was allowed for; 0 if there was none, and null if nothing was fitted.</summary>
    public double? Hum { get; internal init; }

    /// <summary>The level of each frame.</summary>
    public FramePath LevelPath { get; }

    /// <summary>Changes of level, not counting any across a gap.</summary>
    public int TransitionCount => LevelPath.CountChanges();

    /// <summary>Frames with no signal, and those of a blink.</summary>
    public int MissingCount => LevelPath.Span.Count((byte)0);

    /// <summary>Frames too far from their level to belong to it. They take the level of their neighbours.</summary>
    public int OutlierCount { get; internal init; }

    /// <summary>Why the fit stopped.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>What is doubtful about this filtering.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    /// <summary>What made it, so that a re-simulated trace can be filtered alike.</summary>
    internal FilterSettings Settings { get; init; } = new();

    /// <summary>The fitted baseline less its mean, at even places from the first frame to the last; null if the levels were fixed.</summary>
    internal float[]? Drift { get; init; }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>What the fitted baseline adds to every level at a frame.</summary>
    internal double DriftAt(int frame)
    {
        double place = Drift is null ? 0 : (double)frame / Math.Max(1, Trace.FrameCount - 1) * (Drift.Length - 1);
        return Drift is null ? 0 : double.Lerp(Drift[(int)place], Drift[Math.Min((int)place + 1, Drift.Length - 1)], place % 1);
    }
}

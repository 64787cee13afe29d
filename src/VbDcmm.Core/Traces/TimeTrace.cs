namespace VbDcmm.Traces;

/// <summary>One molecule's signal, frame by frame.</summary>
public sealed record TimeTrace : IRecording
{
    /// <summary>Makes a trace from a copy of the numbers.</summary>
    /// <param name="name">What results and errors call it.</param>
    /// <param name="signal">One value a frame; anything that is not finite is a missing frame.</param>
    /// <param name="frameTime">Seconds per frame, if known.</param>
    /// <param name="condition">The experimental condition, if any.</param>
    public TimeTrace(string name, IEnumerable<double> signal, double? frameTime = null, string? condition = null)
        : this(name, new FrameSeries([.. signal.Select(value => double.IsFinite(value) ? value : double.NaN)]))
    {
        FrameTime = CheckFrameTime(frameTime);
        Condition = condition;
    }

    internal TimeTrace(string name, FrameSeries signal)
    {
        Name = name;
        Signal = signal;
        RecordedFrames = signal.Count;
    }

    /// <summary>The trace's name, distinct within one import.</summary>
    public string Name { get; internal init; }

    /// <summary>A label such as "100 mM". Traces of different conditions are never pooled.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The repeat of the experiment that it belongs to, such as a day or a slide.</summary>
    public string? Replicate { get; internal init; }

    /// <summary>The label that it was given when traces were sorted by eye.</summary>
    public string? Label { get; internal init; }

    /// <summary>From 0 to 1: how like one good molecule its raw spot was. Null unless it was cleaned.</summary>
    public double? Score { get; internal init; }

    /// <summary>The numbers of its experiment that rates may depend on, such as a concentration.</summary>
    public VariableSet Variables { get; internal init; } = VariableSet.Empty;

    /// <summary>The file that it came from, or the model that it was simulated from.</summary>
    public string? Source { get; internal init; }

    /// <summary>The number of frames, missing ones included.</summary>
    public int FrameCount => Signal.Count;

    /// <summary>Seconds per frame; null if unknown, and then rates are per frame.</summary>
    public double? FrameTime { get; internal init; }

    /// <summary>The original number of this trace's first frame: 0 unless its start was cut off.</summary>
    public int FirstFrame { get; internal init; }

    /// <summary>What is analysed: FRET, force, current. NaN where a frame is missing.</summary>
    public FrameSeries Signal { get; internal init; }

    /// <summary>The signal's unit, such as pA; null for FRET, and where the file gives none.</summary>
    public string? SignalUnit { get; internal init; }

    /// <summary>The donor's intensity, if recorded.</summary>
    public FrameSeries? Donor { get; internal init; }

    /// <summary>The acceptor's intensity under donor excitation, if recorded.</summary>
    public FrameSeries? Acceptor { get; internal init; }

    /// <summary>The acceptor's intensity under its own excitation, if recorded.</summary>
    public FrameSeries? DirectAcceptor { get; internal init; }

    /// <summary>The idealised signal that the file came with, if any.</summary>
    public FrameSeries? Idealized { get; internal init; }

    /// <summary>The true levels of a simulated trace.</summary>
    public FramePath? TrueLevelPath { get; internal init; }

    /// <summary>The true states of a simulated trace.</summary>
    public FramePath? TrueStatePath { get; internal init; }

    /// <summary>The seed of the simulation that made this trace.</summary>
    public int? Seed { get; internal init; }

    /// <summary>What has been done to it since it was read, in order.</summary>
    public ValueList<string> Edits { get; internal init; } = ValueList<string>.Empty;

    /// <summary>What the cleaning warned of for its whole movie. Each trace carries that to the report.</summary>
    internal ValueList<string> MovieDoubts { get; init; } = ValueList<string>.Empty;

    /// <summary>What was doubtful or repaired on the way in.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    /// <summary>The frames that it had before anything was cut off.</summary>
    internal int RecordedFrames { get; init; }

    /// <summary>Its place among the molecules of its file, from 0. Other programs find a molecule by it.</summary>
    internal int PlaceInSource { get; init; }

    internal TraceOrigin? Origin { get; init; }

    bool IRecording.IsTimed => FrameTime is not null;

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static double? CheckFrameTime(double? frameTime) => frameTime is null || (frameTime > 0 && double.IsFinite(frameTime.Value))
        ? frameTime
        : throw new VbDcmmException("InvalidFrameTime", "-FrameTime", "It is not a positive number.", "Give the seconds per frame, such as 0.1.");
}

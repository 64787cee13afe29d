using System.Runtime.CompilerServices;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>A trace as its file stores it. The arrays are of one length, and NaN where a value is missing.</summary>
internal sealed record RawTrace
{
    /// <summary>What tells it from the other traces of its file; null for a file that holds one by design.</summary>
    public string? Label { get; init; }

    public string? Condition { get; init; }

    public string? Replicate { get; init; }

    public VariableSet? Variables { get; init; }

    public double[]? Time { get; init; }

    /// <summary>The unit that the file states for <see cref="Time"/>; null if it states one that is not understood.</summary>
    public TimeUnit? TimeUnit { get; init; } = Formats.TimeUnit.Auto;

    /// <summary>Seconds per frame, where the file states it outright.</summary>
    public double? FrameTime { get; init; }

    /// <summary>Null if it is to be worked out from donor and acceptor.</summary>
    public double[]? Signal { get; init; }

    public string? SignalUnit { get; init; }

    public double[]? Donor { get; init; }

    public double[]? Acceptor { get; init; }

    public double[]? DirectAcceptor { get; init; }

    public double[]? Idealized { get; init; }

    /// <summary>Whether the signal was made from dwells, so that it has no noise and its zeros are a level.</summary>
    public bool IsIdealized { get; init; }

    /// <summary>The line that a row came from, for errors.</summary>
    public Func<int, long>? LineOf { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The original number of its first frame, where the file says that its start was cut off.</summary>
    public int FirstFrame { get; init; }

    /// <summary>The camera's frames in each of its own, where lasers take turns. -FrameTime is the camera's.</summary>
    public int RowsPerFrame { get; init; } = 1;

    /// <summary>The rows that another program's user chose, from 0 and without the end. None at all excludes the trace.</summary>
    public (double Start, double End)? Selection { get; init; }

    /// <summary>Why this one trace of its file cannot be read.</summary>
    public VbDcmmException? Fault { get; init; }

    public int RowCount => (Signal ?? Donor)?.Length ?? 0;

    public bool IsExcluded => RowCount > 0 && Selected is var (start, end) && end <= start;

    private (int Start, int End) Selected =>
        Selection is var (start, end) ? ((int)Math.Clamp(start, 0, RowCount), (int)Math.Clamp(end, 0, RowCount)) : (0, RowCount);

    /// <summary>Puts the name of its part of the file, if there are several, before its label.</summary>
    public RawTrace Within(string? part) => part is null ? this : this with { Label = Label is null ? part : $"{part}/{Label}" };

    /// <summary>Lays the rows on an even time axis and applies the user's settings.</summary>
    public TimeTrace ToTrace(string name, TraceContent content)
    {
        List<string> warnings = [.. content.Warnings, .. Warnings];
        double[] signal = Fault is null ? DarkFrames.Mask(this, content.Options, warnings) ?? Efficiency(Donor, Acceptor) : throw Fault;
        if (signal.Length == 0)
        {
            warnings.Add("It has no frames.");
        }

        if (Label is not null && (Label.Contains('\ufffd') || (content.Encoding is { IsSingleByte: true } && !System.Text.Ascii.IsValid(Label))))
        {
            warnings.Add("The file is not Unicode, so letters in this name may be wrong. If they are, save it as UTF-8.");
        }

        ImportOptions timing = content.Options with { FrameTime = content.Options.FrameTime * RowsPerFrame };
        var axis = TimeAxis.Of(this, Label is null ? content.Source : $"{content.Source} ({Label})", timing, warnings);
        (int start, int end) = Selected;
        bool narrowed = (start, end) != (0, RowCount);
        if (narrowed && !content.Options.UseSelection)
        {
            warnings.Add(IsExcluded
                ? "Its file marks it as excluded, but it was read. To leave it out, give -UseSelection."
                : "Its file marks some of its frames as bleached or cropped, but all were read. To leave those out, give -UseSelection.");
        }

        Range? kept = narrowed && content.Options.UseSelection ? (axis.Frames?[start] ?? start)..((axis.Frames?[end - 1] ?? end - 1) + 1) : null;
        FrameSeries Series(double[] rows) => new(kept is { } frames ? axis.Spread(rows)[frames] : axis.Spread(rows));

        // In a table of many molecules, some may lack a channel that others have.
        FrameSeries? Optional(double[]? rows) =>
            rows is null || (Signal is { Length: > 0 } && !rows.AsSpan().ContainsAnyExcept(double.NaN)) ? null : Series(rows);
        VariableSet variables = content.Options.Variables.With(Variables ?? VariableSet.Empty);
        return new(name, Series(signal))
        {
            FirstFrame = FirstFrame + (kept?.Start.Value ?? 0),
            RecordedFrames = FirstFrame + (axis.Frames?[^1] + 1 ?? signal.Length),
            Source = content.Source,
            Condition = content.Options.Condition ?? Condition ?? (variables.IsEmpty ? null : variables.ToString()),
            Replicate = content.Options.Replicate ?? Replicate,
            Variables = variables,
            SignalUnit = SignalUnit,
            FrameTime = FrameTimes.Choose(this, axis.Step, timing, warnings),
            Donor = Optional(Donor),
            Acceptor = Optional(Acceptor),
            DirectAcceptor = Optional(DirectAcceptor),
            Idealized = Optional(Idealized),
            Warnings = new([.. warnings]),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Efficiency(ReadOnlySpan<double> donor, ReadOnlySpan<double> acceptor)
    {
        var signal = new double[donor.Length];
        for (int t = 0; t < signal.Length; t++)
        {
            double ratio = acceptor[t] / (donor[t] + acceptor[t]);
            signal[t] = double.IsFinite(ratio) ? ratio : double.NaN;
        }

        return signal;
    }
}

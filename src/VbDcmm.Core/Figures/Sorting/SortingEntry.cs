using System.Text.Json;
using VbDcmm.Cleaning;
using VbDcmm.Figures.Pooling;
using VbDcmm.Figures.Report;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Sorting;

/// <summary>All that the sorting page takes from one trace. It can be made on any thread.</summary>
internal sealed class SortingEntry
{
    private readonly TraceQuality quality;
    private readonly FilteredTrace? filtered;
    private readonly DcmmFit? fit;

    public SortingEntry(TraceQuality quality, FilteredTrace? filtered, DcmmFit? fit)
    {
        TimeTrace trace = quality.Trace;
        (Trace, this.quality, this.filtered, this.fit) = (trace, quality, filtered, fit);
        Preview = TracePreview.Whole(trace, filtered, fit);
        IsFret = SignalRange.IsFret(trace);
        Range = SignalRange.Of(trace.Signal.Span, reach: 0.3);
    }

    public TimeTrace Trace { get; }

    public TracePreview Preview { get; }

    public bool IsFret { get; }

    /// <summary>Where nearly all of its signal lies.</summary>
    public SignalRange Range { get; }

    /// <summary>Writes what the list shows of it, as members of an open object.</summary>
    public void WriteFigures(Utf8JsonWriter json)
    {
        json.WriteString("signalName", IsFret ? "FRET" : Trace.SignalUnit is { } unit ? $"Signal ({unit})" : "Signal");
        json.WriteNumber("firstFrame", Trace.FirstFrame);
        json.WriteNumber("frames", Trace.FrameCount);
        (string Name, double? Value)[] figures =
        [
            ("score", quality.Score),
            ("wander", quality.Wander),
            ("darkShare", quality.DarkShare),
            ("usableFrames", quality.UsableFrameCount),
            ("median", quality.MedianSignal),
            ("noise", quality.Noise),
            ("brightness", quality.Brightness),
            ("brightnessToNoise", quality.BrightnessToNoise),
            ("correlation", quality.Correlation),
            ("bleachSteps", quality.BleachSteps),
            ("stoichiometry", quality.Stoichiometry),
            ("transitions", filtered?.TransitionCount),
            ("states", fit?.StateCount),
        ];
        foreach ((string name, double? value) in figures.Where(figure => figure.Value is not null))
        {
            json.WritePropertyName(name);
            ReportData.WriteNumber(json, value!.Value, digits: 9);
        }

        if (quality.Lit.Length > 0)
        {
            ReportData.WriteNumbers(json, "lit", [.. quality.Lit.SelectMany(run => (double[])[run.Start, run.End])], digits: 10);
        }

        ReportData.WriteTexts(
            json, "warnings", [.. Trace.Warnings, .. filtered?.Warnings.AsEnumerable() ?? [], .. fit?.Warnings.AsEnumerable() ?? []]);
    }
}

using VbDcmm.Figures.Pooling;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Figures.Report;

/// <summary>What the viewer shows of one trace. It is kept only while the report has room.</summary>
internal sealed record TraceDetail(TracePreview Preview, IReadOnlyList<KineticRate> Rates, double[] Models, IReadOnlyList<string> Warnings)
{
    /// <summary>About the bytes that it adds to the page, before encoding.</summary>
    public int Size => Preview.Size + 150 + (40 * Rates.Count) + Warnings.Sum(warning => warning.Length);
}

/// <summary>All that the report takes from one fit. It can be made on any thread, and does not keep the trace in memory.</summary>
internal sealed class ReportEntry
{
    /// <param name="fit">The fit.</param>
    /// <param name="rates">Its rates, from <see cref="FitRates"/>.</param>
    /// <param name="warnings">The warnings of all its stages.</param>
    /// <param name="inEnsemble">Whether it is one of an ensemble's fits.</param>
    public ReportEntry(DcmmFit fit, IReadOnlyList<KineticRate> rates, IReadOnlyList<string> warnings, bool inEnsemble = false)
    {
        // A fit of the raw signal went through no filter; one with no models beside it is an ensemble's.
        bool joint = fit.StateProbability is not null;
        inEnsemble |= joint && fit.Family is null;
        Share = new(fit.Filtered, fit, rates) { InEnsemble = inEnsemble };
        double[] models = [.. fit.Models.SelectMany(model => new[] { model.ModelSize, model.StateCount, model.Evidence - fit.Evidence })];

        // In an ensemble a trace need not have rates of its own, so their lack is no warning.
        Detail = new(new(fit), rates, models, inEnsemble ? WarningsOf(fit) : warnings);
        DataWarnings = inEnsemble ? Detail.Warnings : fit.Filtered.Trace.Warnings;
        var edits = new TraceEdits(fit.Filtered.Trace.Edits, fit.Filtered.Trace.MovieDoubts);
        Settings = inEnsemble ? [edits] : joint ? [edits, fit.Settings] : [edits, SettingsUsed.Of(fit.Filtered.Settings, fit.Filtered), fit.Settings];
    }

    public TraceShare Share { get; }

    public TraceDetail Detail { get; }

    /// <summary>Those of its warnings that also concern a model of all the traces.</summary>
    public IReadOnlyList<string> DataWarnings { get; }

    /// <summary>What <see cref="SettingList"/> takes.</summary>
    public object[] Settings { get; }

    public static ReportEntry Of(DcmmFit fit, bool inEnsemble = false)
    {
        var rates = FitRates.Of(fit);
        return new(fit, rates.Rows, [.. WarningsOf(fit), .. rates.Warnings], inEnsemble);
    }

    private static string[] WarningsOf(DcmmFit fit) => [.. fit.Filtered.Trace.Warnings, .. fit.Filtered.Warnings, .. fit.Warnings];
}

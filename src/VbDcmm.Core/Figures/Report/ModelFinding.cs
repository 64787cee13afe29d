using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Results;
using VbDcmm.Search.States;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>What one ensemble found, in plain words.</summary>
/// <param name="Fit">The ensemble.</param>
/// <param name="Rates">Its rates.</param>
/// <param name="TraceCount">The traces of its condition, of which it may have taken only some.</param>
internal sealed record ModelFinding(EnsembleFit Fit, IReadOnlyList<KineticRate> Rates, int TraceCount)
{
    public Finding Finding { get; } = Finding.Of(Fit);

    public ModelCheck[] Failed => [.. Fit.Checks.Where(check => !check.Passed)];

    /// <summary>An older result has no overall rates, and shows those of its states.</summary>
    public IReadOnlyList<KineticRate> OverallRates => Fit.Overall is null ? Rates : EnsembleRates.Of(Fit, RateTable.Overall).Rows;

    public string RatesHeading => Fit.Verdict == DisorderVerdict.Undecided ? "Rates of this undecided model"
        : Failed.Length > 0 ? "Rates to quote, along with the failed checks"
        : "Rates to quote";

    public string ChecksOutcome => (Fit.Checks.Count, Failed.Length) switch
    {
        (0, _) => "The model was not checked against the data.",
        (int all, 0) => $"The model reproduces the data: it passes {(all == 1 ? "its check" : $"all {all} checks")}.",
        (int all, int failed) => $"The model fails {failed} of {Count(all, "check")}.",
    };

    /// <summary>What was fitted to what.</summary>
    public string Basis()
    {
        if (Fit.Molecules.Count > 0)
        {
            return $"One model was fitted to the dwells of {Count(TraceCount, "recording")}, on {Count(Fit.LevelCount, "level")}.";
        }

        string traces = Fit.TraceCount < TraceCount ? $"{Whole(Fit.TraceCount)} of the {Whole(TraceCount)} traces" : Count(TraceCount, "trace");
        traces = Fit.Bursts.Count > 0 ? $"the photons of {Count(TraceCount, "molecule")}" : traces;
        string levels = List(Fit.Levels.Select(level => Level(level, Fit.Levels)));
        string unit = Fit.Fits.Count > 0 && Fit.Fits[0].Filtered.Trace.SignalUnit is { } name ? $" {name}" : "";
        string bins = Fit.Resolution is double bin ? $", and a resolution of {Length(bin, Fit)}" : "";
        return $"One model was fitted to {traces}. It has {Count(Fit.LevelCount, "level")}, at {levels}{unit}{bins}. "
            + (Fit.Bursts.Count > 0 ? "Photons were fitted one by one, with no bins." : Instrument(Fit));
    }

    public static string Length(double time, EnsembleFit fit) => $"{Number(time)} {(fit.FrameTime is not null ? "s" : time == 1 ? "frame" : "frames")}";

    /// <summary>It is told with the verdict, since a wrong instrument can hide levels: a drifting baseline may follow slow jumps.</summary>
    public static string Instrument(EnsembleFit fit)
    {
        string?[] parts =
        [
            fit.NoiseModel switch { NoiseModel.Counts => "photon counts", NoiseModel.Correlated => "correlated noise", _ => "white noise" },
            fit.Baseline == BaselineModel.Drifting ? "a drifting baseline" : null,
            fit.Hum > 0 ? $"hum at {Number(fit.Hum)} Hz" : null,
            fit.ShutLevel is not null ? "events that are briefer than the resolution"
                : fit.Exposure == Exposure.Averaged ? "frames that average over the exposure" : "frames that are snapshots",
        ];
        return $"It allows for {List(parts.OfType<string>())}.";
    }
}

using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The report's account of how the results were made: a paragraph to adapt, the paper to cite, and the settings.</summary>
internal static class ReportMethods
{
    private const string Citation = "Hwang W, Lee I-B, Hong S-C, Hyeon C (2016). Decoding single molecule time traces with dynamic disorder. "
        + "PLoS Computational Biology, doi:10.1371/journal.pcbi.1005286.";

    public static string Version => typeof(ReportMethods).Assembly.GetName().Version!.ToString(3);

    public static string Seeds(ReportBuilder report) =>
        List(report.Settings.All.Where(setting => setting.Name == "Seed").Select(setting => setting.Value).Distinct());

    public static string Section(ReportBuilder report) => !report.HasResults ? "" : "<h2 id=\"methods\">Methods</h2>\n"
        + Html.Paragraph("A paragraph to adapt:", "quiet") + $"<blockquote>{Html.Text(string.Join(' ', Sentences(report)))}</blockquote>\n"
        + Html.Paragraph("The paper to cite:", "quiet") + $"<blockquote>{Citation}</blockquote>\n<div class=\"tables\">"
        + string.Concat(report.Settings.All.GroupBy(setting => setting.Stage).Select(stage =>
            Html.Table(CommandOf(stage.Key), ["Setting", "Value"], stage.Select(setting => new[] { setting.Name, setting.Value }))))
        + "</div>\n";

    private static string CommandOf(Type stage) => stage.Name switch
    {
        nameof(FilterSettings) => "Invoke-HmmFilter",
        nameof(EvidenceSettings) => "Measure-VbDcmmEvidence",
        nameof(EnsembleSettings) => "Measure-VbDcmmEnsemble",
        nameof(ClusterSettings) => "Group-KineticArrow",
        _ => stage.Name.Replace("Settings", "", StringComparison.Ordinal),
    };

    private static IEnumerable<string> Sentences(EnsembleFit fit) =>
        (fit.Bursts.Count > 0 ? PhotonReport.Methods(fit) : fit.Fits.Count > 0 ? OfFrames(fit) : OfStays(fit)).Concat(OfChoice(fit));

    public static string MissedEvents(IEnumerable<double> deadTimes) =>
        $"Events briefer than {List(deadTimes.Select(time => $"{Number(1e3 * time)} ms").Distinct())} were taken as missed, "
        + "and corrected for after Hawkes, Jalali and Colquhoun (1990, 1992).";

    private static IEnumerable<string> OfStays(EnsembleFit fit)
    {
        yield return $"One continuous-time model was fitted to the dwells of {Count(fit.TraceCount, "recording")}"
            + $"{(fit.Condition is null ? "" : $" at {fit.Condition}")}.";
        if (fit.Molecules.Select(molecule => molecule.Recording).OfType<DwellList>().ToArray() is [_, ..] lists)
        {
            yield return MissedEvents(lists.Select(list => list.DeadTime));
        }
    }

    private static IEnumerable<string> OfFrames(EnsembleFit fit)
    {
        yield return $"One continuous-time model was fitted to the raw signal of {Count(fit.TraceCount, "trace")}"
            + $"{(fit.Condition is null ? "" : $" at {fit.Condition}")}, an extension of that method.";
        yield return ModelFinding.Instrument(fit);
        yield return fit is { ShutLevel: not null, Resolution: double deadTime } ? $"The current was idealised at half amplitude. {MissedEvents([deadTime])}"
            : fit.Resolution is double bin
            ? $"The kinetics were fitted to the sequence of levels at a resolution of {ModelFinding.Length(bin, fit)}, "
                + "allowing for jumps within a bin and for misread bins."
            : "The kinetics were fitted at the resolution of single frames.";
    }

    private static string FrameTimes(ReportBuilder report)
    {
        double[] known = [.. report.Rows.Select(row => row.Trace.FrameTime).OfType<double>()];
        string times = known.Length == 0 ? "" : string.Join(" to ", new[] { Number(known.Min(), 4), Number(known.Max(), 4) }.Distinct());
        return known.Length == 0 ? "The frame time was not known, so rates are per frame."
            : known.Length == report.Rows.Count ? $"The frame time was {times} s."
            : $"The frame time was {times} s, and not known for {Count(report.Rows.Count - known.Length, "trace")}.";
    }

    private static IEnumerable<string> OfChoice(EnsembleFit fit)
    {
        string switching = fit.StateCount < 2 ? "" : fit.Switching switch
        {
            SwitchingModel.ByLevel => " switch rates that depend on the level,",
            SwitchingModel.None => " no switching,",
            _ => " the same switch rates on every level,",
        };
        yield return $"Of {Count(fit.Models.Count, "model")} compared by their evidence, the one kept has {Count(fit.LevelCount, "level")} "
            + $"and {Count(fit.StateCount, "state")},{switching} and transition rates that "
            + (fit.RateModel == RateModel.PerTrace ? "vary from molecule to molecule." : "all molecules share.");
        if (EnsembleRates.Of(fit).Rows is [var rate, ..])
        {
            yield return rate.Interval == IntervalMethod.Molecules
                ? "Its intervals are 95% limits from the scatter between molecules, or from the fit where that is wider."
                : "Its intervals are 95% limits from the fit alone, and do not allow for differences between molecules.";
        }

        if (fit.Checks.Count > 0)
        {
            yield return $"It passed {Whole(fit.Checks.Count(check => check.Passed))} of {Count(fit.Checks.Count, "check")} against data simulated from it.";
        }
    }

    private static IEnumerable<string> Sentences(ReportBuilder report)
    {
        SettingList settings = report.Settings;
        string frames = report.Ensembles.Exists(fit => fit.Fits.Count == 0) ? "" : $" ({Count(report.Rows.Sum(row => (long)row.Trace.FrameCount), "frame")})";
        yield return $"We analysed {ReportPage.Input(report)}{frames} with VbDcmm {Version}, "
            + "which implements the variational Bayes double chain Markov model (VB-DCMM; Hwang et al. 2016).";
        foreach (string step in report.Rows.Count == 0 ? [] : settings.Cleaning.Sentences().Prepend(FrameTimes(report)))
        {
            yield return step;
        }

        if (report.FaultCount > 0)
        {
            yield return $"{Count(report.FaultCount, "further file or trace", "further files or traces")} could not be analysed.";
        }

        foreach (string sentence in report.Ensembles.SelectMany(Sentences))
        {
            yield return sentence;
        }

        if (settings.Has<EvidenceSettings>())
        {
            if (report.Ensembles.Count > 0)
            {
                yield return "For comparison, the traces were also analysed one by one.";
            }

            string Setting(string name) => settings.Of<EvidenceSettings>(name);
            string levels = string.Join(" or ", report.Rows.Select(row => row.Trace.LevelCount).Distinct().Order());
            bool supplied = settings.Of<FilterSettings>(nameof(FilterSettings.UseIdealized)) == bool.TrueString;
            yield return !settings.Has<FilterSettings>()
                ? $"Levels ({levels} to a trace) and states were fitted together to each trace's raw signal, an extension of that method."
                : supplied ? "The level paths were the idealised ones supplied with the data."
                : "Each trace was idealised by a Gaussian hidden Markov model with an outlier component, "
                    + $"giving {levels} {(levels == "1" ? "level" : "levels")}.";
            yield return $"Models with {Setting("MinStateCount")} to {Setting("MaxStateCount")} hidden states were fitted to each trace from "
                + $"{Setting("Restarts")} starts each, with a prior of {Setting("StayPrior")} frames between switches, "
                + "and the one with the highest evidence G was kept, "
                + "where each further state had to gain over 1 nat, and more than shuffled level paths gain by chance.";
            yield return $"States were assigned by {settings.Of<EvidenceSettings>("Decoder")} decoding.";
            yield return "Rate constants of single traces come from the matrix logarithm of the probabilities per frame; "
                + "apparent rates are those probabilities over the frame time. Their 95% intervals are those of each trace's variational posterior.";
        }

        if (report.Clusterings.Exists(view => view.Clusters.Count > 0))
        {
            string method = settings.Of<ClusterSettings>("Method") switch
            {
                "" or "KMeans" => "k-means",
                "KMedians" => "k-medians",
                "AffinityPropagation" => "affinity propagation",
                var other => other,
            };
            yield return $"Kinetic arrows (the logarithms of the apparent rates before and after a switch) were clustered by {method}, "
                + $"after setting aside the most isolated (a share of {settings.Of<ClusterSettings>("OutlierFraction")}). "
                + (settings.Of<ClusterSettings>("ClusterCount").Contains(',', StringComparison.Ordinal)
                    ? "The number of clusters was that with the least pairing distance, among those whose clusters were large and distinct enough."
                    : "The number of clusters was fixed.");
        }

        yield return Seeds(report) is [_, ..] seeds ? $"The random seed was {seeds}."
            : "[The fits are an ensemble's: give the report the ensemble itself to have its model described.]";
    }
}

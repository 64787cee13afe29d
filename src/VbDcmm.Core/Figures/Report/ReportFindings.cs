using VbDcmm.Ensemble;
using VbDcmm.Figures.Pooling;
using VbDcmm.Landscapes;
using VbDcmm.Traces;
using static VbDcmm.Figures.Drawing.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The opening of the report: what was found, in plain words, and what is doubtful.</summary>
internal static class ReportFindings
{
    // Up to about this share of one-state traces is called disordered by chance.
    private const double ChanceShare = 0.05;
    private const int StrongGain = 3, MostWarningsInSight = 5;

    public static string Findings(ReportBuilder report) => report.Rows.Count == 0
        ? $"<div class=\"finding\">{Html.Paragraph("No trace could be analysed.", "lead")}</div>"
        : string.Concat(report.Pools.All.Select(pool =>
        {
            string[] sentences = [.. Sentences(report, pool)];
            string heading = report.Pools.All.Count > 1 || pool.Condition is not null ? $"<h3>{Html.Text(pool.Condition ?? "No condition")}</h3>" : "";
            return $"<div class=\"finding\">{heading}{Html.Paragraph(sentences[0], "lead")}{string.Concat(sentences.Skip(1).Select(sentence => Html.Paragraph(sentence)))}</div>\n";
        }));

    public static string Warnings(ReportBuilder report)
    {
        // With no clusters, the clustering has already said why there is no landscape.
        IEnumerable<IAnalysisResult> results =
            [.. report.Ensembles, .. report.Rates, .. report.Clusterings.Select(view => view.Clustering), .. report.Landscapes.Where(landscape => landscape.Clustering is not { ClusterCount: 0 })];
        int untimed = report.Rows.Count(row => row.Trace.FrameTime is null);
        string[] general =
        [
            .. untimed > 0 ? [$"No frame time is known for {Count(untimed, "trace")}, so times are in frames and rates are per frame. Give -FrameTime, in seconds, on import."] : Array.Empty<string>(),
            .. results.SelectMany(result => result.Warnings.Select(warning => $"{result.Name}: {warning}")),
            .. report.InputWarnings.Groups.Select(group => group.Count > 1 ? $"{group.Text} ({Whole(group.Count - 1)} more like it.)" : group.Text),
        ];
        string[] items =
        [
            .. report.FaultCount > 0 ? [$"<li><a href=\"#errors\">{Count(report.FaultCount, "file or trace", "files or traces")}</a> could not be analysed.</li>\n"] : Array.Empty<string>(),
            .. general.Select(warning => $"<li>{Html.Text(warning)}</li>\n"),
            .. report.TraceWarnings.Groups.Select(group =>
                $"<li><a href=\"#traces\" data-warning=\"{group.Index}\">{Count(group.Count, "trace")}</a>{(group.Count > 1 ? ", such as" : ",")} {Html.Text($"{group.Subject}: {group.Text}")}</li>\n"),
        ];
        int inSight = Math.Max(MostWarningsInSight, items.Length - report.TraceWarnings.Groups.Count());
        string rest = items.Length > inSight ? $"<details><summary>{Whole(items.Length - inSight)} more</summary><ul>{string.Concat(items[inSight..])}</ul></details>" : "";
        return items.Length == 0 ? Html.Paragraph("There are no warnings.", "quiet") : $"<div class=\"warnings\"><h3>Warnings</h3><ul>\n{string.Concat(items.Take(inSight))}</ul>{rest}</div>\n";
    }

    private static IEnumerable<string> Sentences(ReportBuilder report, Pool pool)
    {
        EnsembleFit[] ensembles = [.. report.Ensembles.Where(ensemble => ensemble.Condition == pool.Condition)];
        foreach (EnsembleFit ensemble in ensembles)
        {
            yield return ensemble.Summary;
            yield return $"One model was fitted to {Count(ensemble.TraceCount, "trace")}. It has {Count(ensemble.LevelCount, "level")}, at {List(ensemble.Levels.Select(level => Level(level, ensemble.Levels)))}"
                + (ensemble.StateCount > 1 ? $", and its states hold {List(ensemble.Occupancy.Select(Percent))} of the time." : ".");
        }

        foreach (string sentence in ensembles.Length == 0 ? Disorder(pool.Traces) : [])
        {
            yield return sentence;
        }

        if (ensembles.Length == 0 && pool.Traces.FindAll(trace => trace.HasDoubtfulLevels) is [_, ..] doubtful)
        {
            int disordered = doubtful.Count(trace => trace.StateCount > 1);
            yield return $"The level paths are in doubt in {Count(doubtful.Count, "trace")}{(disordered > 0 ? $", {Whole(disordered)} of them with more than one state" : "")}. "
                + "Wrong paths give wrong rates and false states: read the warnings.";
        }

        foreach (ArrowClustering clustering in report.Clusterings.Select(view => view.Clustering).Where(clustering => clustering.Condition == pool.Condition && clustering.ArrowCount > 0))
        {
            yield return $"The switches give {Count(clustering.ArrowCount, "kinetic arrow")}, "
                + (clustering.ClusterCount > 0 ? $"which fall into {Count(clustering.ClusterCount, "cluster")}." : "in which no clusters were found.")
                + (clustering is { ClusterCount: > 0, Stability: double share } ? $" Resampling the traces gives that number {Percent(share)} of the time." : "");
            if (clustering is { PaperClusterCount: > 0, Trials.Count: > 1 })
            {
                yield return $"The paper's rule, which also accepts clusters that overlap, gives {Whole(clustering.PaperClusterCount)}"
                    + (clustering.PaperStability is double kept ? $", as do {Percent(kept)} of the resamples." : ".");
            }
        }

        foreach (Landscape landscape in report.Landscapes.Where(landscape => landscape.Condition == pool.Condition && landscape.PathCount > 0))
        {
            yield return $"{(landscape.Clustering is null ? "The ensemble's" : "Their")} landscape has {Count(landscape.BasinCount, "basin")} joined by {Count(landscape.PathCount, "path")}"
                + (landscape.Hub is int hub ? $", with basin {hub} as the hub." : ".") + (landscape.Reversible == false ? " At least one path is taken more often one way than the other." : "");
        }
    }

    private static IEnumerable<string> Disorder(List<TraceSummary> traces)
    {
        int all = traces.Count, found = traces.Count(trace => trace.StateCount > 1), reliable = traces.Count(trace => trace.Reliable == true);
        int strong = traces.Count(trace => trace.StateCount > 1 && trace.EvidenceGain > StrongGain);
        if (traces.TrueForAll(trace => trace.TransitionCount == 0))
        {
            yield return $"{(all == 1 ? "The trace never changes" : "No trace changes")} level, so there are no kinetics to analyse.";
        }
        else if (traces.TrueForAll(trace => trace.EvidenceGain is null))
        {
            yield return $"{Whole(found)} of {Count(all, "trace")} {(found == 1 ? "visits" : "visit")} more than one state.";
            yield return "Models with one state and with several were not compared, so this says nothing for or against dynamic disorder.";
        }
        else if (found == 0)
        {
            yield return all == 1 ? "The trace shows no dynamic disorder." : $"None of the {Whole(all)} traces shows dynamic disorder.";
            yield return "One set of rates is enough for each trace. A short trace seldom holds a switch, and molecules may still differ from each other: Invoke-VbDcmm -Ensemble looks for both.";
        }
        else if (all == 1)
        {
            yield return $"The trace shows dynamic disorder: it visits {traces[0].StateCount} hidden states.";
            yield return $"Its rates change as it goes, with {Count(traces[0].SwitchCount, "switch", "switches")}. The evidence for that is {(strong == 1 ? "strong" : "weak")}, "
                + $"and the states are {(reliable == 1 ? "distinct enough" : "too alike or too brief")} to be decoded reliably.";
        }
        else
        {
            yield return $"{Whole(found)} of {Whole(all)} traces ({Percent((double)found / all)}) {(found == 1 ? "shows" : "show")} dynamic disorder"
                + (strong == 0 && found <= ChanceShare * all ? ", no more than chance can give." : ".");
            yield return $"Such a trace visits more than one hidden state, so its rates change as it goes. The evidence for that is strong (over {StrongGain} nats) in {Whole(strong)}, "
                + $"and in {Whole(reliable)} the states differ enough, and last long enough, to be decoded reliably."
                + (found <= Math.Max(1, ChanceShare * all) ? " So few can arise by chance: Test-DynamicDisorder gives each a p-value." : "");
        }
    }
}

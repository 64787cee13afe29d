using VbDcmm.Figures.Pooling;
using VbDcmm.Paper.Landscapes;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>What the paper's analysis found in one condition, in plain words: the headline first.</summary>
internal static class TraceFinding
{
    public static IEnumerable<string> Sentences(ReportBuilder report, Pool pool, bool besideEnsemble)
    {
        foreach (string sentence in Disorder(pool.Traces, besideEnsemble))
        {
            yield return sentence;
        }

        if (pool.Traces.FindAll(trace => trace.HasDoubtfulLevels) is [_, ..] doubtful)
        {
            int disordered = doubtful.Count(TraceTally.IsClear);
            yield return $"The level paths are in doubt in {Count(doubtful.Count, "trace")}"
                + (disordered > 0 ? $" ({Whole(disordered)} with disorder)" : "")
                + ". Wrong paths give wrong rates and false states"
                + (besideEnsemble ? ". The model above does not use these paths." : ": read the warnings.");
        }

        foreach (ArrowClustering clustering in report.Clusterings.Select(view => view.Clustering))
        {
            if (clustering.Condition == pool.Condition && clustering.ArrowCount > 0)
            {
                yield return Clusters(clustering, pool.Traces.Count) + ByPapersRule(clustering);
            }
        }

        foreach (Landscape landscape in report.Landscapes)
        {
            if (landscape.Condition == pool.Condition && landscape is { Clustering: not null, PathCount: > 0 })
            {
                yield return $"Their landscape has {Count(landscape.BasinCount, "basin")} joined by {Count(landscape.PathCount, "path")}"
                    + (landscape.Hub is int hub ? $", with basin {hub} as the hub." : ".")
                    + (landscape.Reversible == false ? " At least one path is taken more often one way than the other." : "");
            }
        }
    }

    private static string Clusters(ArrowClustering clustering, int traceCount) => $"The switches give {Count(clustering.ArrowCount, "kinetic arrow")}, "
        + (clustering.ClusterCount > 0 ? $"which fall into {Count(clustering.ClusterCount, "cluster")}." : "in which no clusters were found.")
        + (traceCount > 1 && clustering is { ClusterCount: > 0, Stability: double share }
            ? $" Resampling the traces gives that number {Percent(share)} of the time."
            : "");

    private static string ByPapersRule(ArrowClustering clustering) => clustering is not { PaperClusterCount: > 0, Trials.Count: > 1 } ? ""
        : $" The paper's rule, which also accepts clusters that overlap, gives {Whole(clustering.PaperClusterCount)}"
            + (clustering.PaperStability is double kept ? $", as do {Percent(kept)} of the resamples." : ".");

    private static IEnumerable<string> Disorder(List<TraceSummary> traces, bool besideEnsemble)
    {
        var tally = TraceTally.Of(traces);
        (int all, int clear, int weak, _) = tally;
        int reliable = traces.Count(trace => TraceTally.IsClear(trace) && trace.Reliable == true);
        if (traces.TrueForAll(trace => trace.TransitionCount == 0))
        {
            yield return $"{(all == 1 ? "The trace never changes" : "No trace changes")} level, so there are no kinetics to analyse.";
            yield break;
        }

        if (traces.TrueForAll(trace => trace.EvidenceGain is null))
        {
            yield return $"{Whole(weak)} of {Count(all, "trace")} {(weak == 1 ? "visits" : "visit")} more than one state.";
            yield return "Models with one state and with several were not compared, so this says nothing for or against dynamic disorder.";
            yield break;
        }

        if (clear == 0)
        {
            string clearly = weak > 0 ? "clear " : "";
            yield return all == 1 ? $"The trace shows no {clearly}dynamic disorder." : $"None of the {Whole(all)} traces shows {clearly}dynamic disorder.";
            if (!besideEnsemble)
            {
                yield return "A short trace seldom holds a switch, and molecules may still differ from each other: an ensemble looks for both.";
            }
        }
        else if (all == 1)
        {
            yield return $"The trace shows dynamic disorder: it visits {traces[0].StateCount} hidden states.";
            yield return $"Its rates change as it goes, with {Count(traces[0].SwitchCount, "switch", "switches")}. "
                + $"The states are {(reliable == 1 ? "distinct enough" : "too alike or too brief")} to be decoded reliably.";
        }
        else
        {
            yield return $"{Whole(clear)} of {Whole(all)} traces ({Percent((double)clear / all)}) {(clear == 1 ? "shows" : "show")} dynamic disorder"
                + (tally.IsBeyondChance ? "." : ", no more than chance can give.");
            yield return $"Such a trace changes its rates as it goes, with evidence of over {TraceTally.ClearGain} nats. "
                + $"In {Whole(reliable)} the states differ enough, and last long enough, to be decoded reliably."
                + (tally.IsBeyondChance ? "" : " Test-DynamicDisorder gives each a p-value.");
        }

        if (weak > 0)
        {
            yield return $"Not counted: {Count(weak, "trace")} with a second state on weak evidence ({TraceTally.ClearGain} nats or less).";
        }
    }
}

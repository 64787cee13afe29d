using VbDcmm.Paper.Landscapes;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that gathers the arrows of all its input before it works.</summary>
public abstract class ArrowCmdlet : StageCmdlet
{
    private protected ArrowCmdlet()
    {
    }

    private protected ArrowPool Pool { get; } = new();

    private protected override void Accept(object input)
    {
        if (input is KineticArrow arrow)
        {
            Pool.Add(arrow);
            return;
        }

        WarnIfRepeated(input);
        Run(input, stages => stages.Fits(input).Select(fit => (fit.Filtered.Trace, KineticArrow.OrStill(fit))).ToArray(), results =>
        {
            foreach (var (trace, found) in results)
            {
                WarnIfNoFrameTime(trace);
                Pool.Add(trace.Condition, found);
            }
        });
    }

    /// <summary>Clusters each condition, and writes its warnings as it is taken.</summary>
    private protected IEnumerable<ArrowClustering> Cluster(ClusterSettings settings)
    {
        Progress.Show($"Clustering {Pool.Arrows.Count} arrows");
        foreach (ArrowClustering clustering in Pool.Cluster(settings, Cancellation))
        {
            WriteWarnings(clustering);
            yield return clustering;
        }
    }
}

using System.Management.Automation;
using VbDcmm.Paper.Landscapes;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.States;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets the energy landscape: the hidden states that molecules share (basins), and the paths between them.</summary>
/// <remarks>
/// <para>Takes the clusters of Group-KineticArrow, or arrows, fits or traces, which it clusters with the defaults. It gives one landscape
/// for each condition. Ends of clusters that coincide, within their own spread, are one basin.</para>
/// <para>Basins lists each basin's transition rates (Rate in continuous time, ApparentRate as in the paper), its occupancy and its free energy in kT.
/// Paths lists the switches both ways, their rates and barriers, and a binomial test of whether one way is taken more often.
/// Only a path that lies on a cycle (InCycle) can show a steady drive.</para>
/// <para>Give it fits or traces, or clusters made from them, rather than bare arrows: traces that never switch give no arrows, but belong in the
/// occupancies and switch rates. Where the arrows show no clear landscape, Clear is false, there are no basins, and a warning says why.</para>
/// </remarks>
/// <example>
/// <code>$landscape = New-SyntheticTrace -Preset ThreeState -Count 60 -Seed 1 | Group-KineticArrow | Get-EnergyLandscape
/// $landscape.Basins
/// $landscape.Paths | Format-Table</code>
/// <para>Finds three basins, and the three paths that join them.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "EnergyLandscape")]
[OutputType(typeof(Landscape))]
public sealed class GetEnergyLandscapeCommand : ArrowCmdlet
{
    private readonly List<ArrowCluster> clusters = [];
    private bool wrote;

    private protected override void Accept(object input)
    {
        switch (input)
        {
            case ArrowCluster cluster:
                clusters.Add(cluster);
                break;
            case ArrowClustering clustering:
                Write(ArrowLandscape.Of(clustering, Cancellation));
                break;
            case EnsembleFit ensemble:
                Write(EnsembleLandscape.Of(ensemble));
                break;
            default:
                base.Accept(input);
                break;
        }
    }

    private protected override void End()
    {
        base.End();
        foreach (var given in clusters.Distinct().GroupBy(cluster => cluster.Clustering))
        {
            Write(ArrowLandscape.Of(given.Key, Cancellation, [.. given]));
        }

        foreach (ArrowClustering clustering in Pool.IsEmpty ? [] : Cluster(new() { Threads = ThrottleLimit }))
        {
            Write(ArrowLandscape.Of(clustering, Cancellation));
        }

        if (!wrote)
        {
            WriteWarning("There is no clear landscape: no clusters, arrows or fits came in.");
        }
    }

    private void Write(Landscape landscape)
    {
        wrote = true;
        WriteWarnings(landscape);
        WriteObject(landscape);
    }
}

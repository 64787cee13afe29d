using System.Management.Automation;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Searches for the sparse kinetic schemes that explain some recordings best.</summary>
/// <remarks>
/// <para>It starts with one node for each level. It adds a node, then adds, moves and takes out steps while the evidence grows, and
/// goes on until a further node gains nothing. A scheme that only ties with a sparser one is left out.
/// Nodes are called by their level: 1a, 1b, 2.</para>
/// <para>Different schemes often give exactly the same recordings, and then they tie. So the search gives candidates, and the
/// least number of nodes; it cannot prove a mechanism. Its rates depend on no variables: give it one condition, then pipe a fit
/// to New-KineticScheme to say how rates change with the conditions.</para>
/// </remarks>
/// <example>
/// <code>'Level,Duration (ms)', '1,12.5', '2,1.5', '1,9.2', '2,3.1', '1,40.2', '2,0.8', '1,7.7' | Set-Content patch.csv
/// Import-DwellList patch.csv -DeadTime 50e-6 | Find-KineticScheme -MaxNodeCount 3</code>
/// <para>Searches with a very short list of dwells.</para>
/// </example>
[Cmdlet(VerbsCommon.Find, "KineticScheme")]
[OutputType(typeof(SchemeFit))]
public sealed class FindKineticSchemeCommand : SchemeCmdlet
{
    private const int UsualNodeCount = 5;

    /// <summary>Traces, dwell lists or photon streams, of one condition.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 0)]
    public override object[] InputObject { get; set; } = [];

    /// <summary>The number of levels. The default is 2, or the number that dwell lists or filtered traces have.</summary>
    [Parameter]
    [ValidateRange(2, 8)]
    [Number]
    public int? LevelCount { get; set; }

    /// <summary>The most nodes to try, at most 10. The default is 5, or two more than the levels if that is more.</summary>
    [Parameter]
    [ValidateRange(2, SchemeSearch.NodeLimit)]
    [Number]
    public int? MaxNodeCount { get; set; }

    /// <summary>How many of the best schemes to give. The default is 5.</summary>
    [Parameter]
    [ValidateRange(1, 1000)]
    [Number]
    public int First { get; set; } = 5;

    private protected override IEnumerable<SchemeFit> Fit()
    {
        int levels = LevelCount ?? Math.Max(2, Input.LevelCount ?? 2);
        int nodes = MaxNodeCount ?? Math.Min(Math.Max(UsualNodeCount, levels + 2), SchemeSearch.NodeLimit);
        Setting.Require(nodes >= levels, nameof(MaxNodeCount), "at least as many nodes as there are levels");
        IMeasurement data = Input.ForScheme(levels, Settings);
        Setting.Require(data.Instrument.LevelCount == levels, nameof(LevelCount), "the number of levels that the dwell lists have, which must be 2 or more");
        return new SchemeSearch(data, Settings).Run(nodes, First);
    }
}

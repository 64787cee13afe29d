using System.Collections;
using System.Management.Automation;
using System.Text;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Paper.Gibbs;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

public sealed partial class NewSyntheticTraceCommand
{
    private const string SchemeSet = "Scheme";

    private VariableSet variables = VariableSet.Empty;

    /// <summary>
    /// A kinetic scheme whose parameters all have a guess or are fixed, or a scheme's fit. TrueStatePath then holds the nodes, in the order of its Nodes.
    /// </summary>
    [Parameter(ParameterSetName = SchemeSet, Mandatory = true)]
    [Scheme]
    public KineticScheme? Scheme { get; set; }

    /// <summary>The values of the scheme's variables, such as @{ c = 1e-5 }. The traces carry them.</summary>
    [Parameter(ParameterSetName = SchemeSet)]
    public IDictionary? Variable { get; set; }

    // Each condition has its own random numbers, so that one seed for a whole series gives independent traces.
    private void SimulateScheme()
    {
        variables = VariableTable.Read(Variable);
        Progress.Total = Count;
        int stream = variables.IsEmpty ? Seed : TraceSeed.Of(Encoding.UTF8.GetBytes($"{variables}"), Seed);
        Simulate(SchemeSimulation.ModelOf(Scheme!, variables, IsBound(nameof(Level)) ? Level : null), stream, Condition);
    }
}

using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>One experimental condition of a fit.</summary>
internal sealed record SchemeCondition(string? Name, VariableSet Variables)
{
    /// <summary>Its name, with its variables where that does not tell it from the others.</summary>
    public string? LabelAmong(IEnumerable<SchemeCondition> all) =>
        Variables.IsEmpty || (Name is not null && all.Count(other => other.Name == Name) == 1) ? Name
        : Name is null ? $"{Variables}"
        : $"{Name} ({Variables})";
}

/// <summary>Recordings of one kind, ready for schemes with one number of levels.</summary>
internal abstract class SchemeData
{
    /// <summary>The advice of a failed check.</summary>
    protected const string MoreStates = "another scheme, or Find-KineticScheme";

    /// <summary>In the order in which they were given.</summary>
    public abstract IReadOnlyList<IAnalysisResult> Recordings { get; }

    public abstract IInstrument Instrument { get; }

    /// <summary>Where the instrument's own parameters start.</summary>
    public virtual Estimate Start => Estimate.Empty;

    /// <summary>For each level, about how fast it is left. Starts are drawn around these.</summary>
    public abstract double[] ExitRates { get; }

    /// <summary>In the order in which they were given.</summary>
    public abstract SchemeCondition[] Conditions { get; }

    public virtual string Unit => "1/s";

    /// <summary>Whether the chances of the first node can be fitted.</summary>
    public virtual bool MayStartFreely => true;

    public virtual IEnumerable<string> Warnings => [];

    /// <summary>Adds to a result what each level shows, and what was chosen of the instrument.</summary>
    public abstract SchemeFit Describe(SchemeFit result, Fit fit);

    /// <summary>Compares the recordings with copies that are simulated from a fit.</summary>
    public virtual ModelCheck[] Check(Fit fit, string name, SchemeSettings settings) => [];

    /// <summary>Refuses a scheme that cannot have made such recordings.</summary>
    public virtual void Require(KineticScheme scheme, SchemeSettings settings)
    {
        if (settings.FirstNode == FirstNode.Equilibrium && !scheme.IsConnected)
        {
            throw new VbDcmmException(
                "NoEquilibrium", scheme.Name, "Some of its nodes are left for good, so it has no equilibrium to start from.",
                "Add a step back, or leave -FirstNode out.");
        }
    }

    /// <summary>Of a fit with one node a level.</summary>
    protected static double ExitRate(Fit oneState, int level) =>
        -oneState.ChainAt(VariableSet.Empty).Generator[level * (oneState.Model.Kinetics.Nodes.Count + 1)];
}

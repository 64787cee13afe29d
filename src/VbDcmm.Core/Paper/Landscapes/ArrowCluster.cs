using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Arrows from many traces that make the same switch: one direction of a path between two basins.</summary>
public sealed record ArrowCluster
{
    internal ArrowCluster(ArrowClustering clustering, double[] centre, KineticArrow[] arrows)
    {
        Clustering = clustering;
        Before = new(centre[..(centre.Length / 2)]);
        After = new(centre[(centre.Length / 2)..]);
        Arrows = new(arrows, "arrows");
    }

    /// <summary>The traces' condition.</summary>
    public string? Condition => Clustering.Condition;

    /// <summary>The cluster's number within its condition. The pair with most arrows is 1 and 2; an odd number starts from the slower end.</summary>
    public int Cluster { get; internal init; }

    /// <summary>The number of arrows in the cluster.</summary>
    public int ArrowCount => Arrows.Count;

    /// <summary>The switches that those arrows stand for.</summary>
    public int SwitchCount => Arrows.Sum(arrow => arrow.SwitchCount);

    /// <summary>The number of the cluster that runs the other way.</summary>
    public int Partner { get; internal init; }

    /// <summary>The centre's ln k before the switch, in the order of Transitions.</summary>
    public ValueList<double> Before { get; }

    /// <summary>The centre's ln k after the switch.</summary>
    public ValueList<double> After { get; }

    /// <summary>The centre's apparent rates before the switch: geometric means.</summary>
    public ValueList<double> BeforeRate => KineticArrow.Rates(Before);

    /// <summary>The centre's apparent rates after the switch.</summary>
    public ValueList<double> AfterRate => KineticArrow.Rates(After);

    /// <summary>The transition that each entry stands for, such as 1>2.</summary>
    public ValueList<string> Transitions => Arrows[0].Transitions;

    /// <summary>The rates' unit.</summary>
    public string Unit => Arrows[0].Unit;

    /// <summary>The cluster's arrows, by trace name.</summary>
    public ValueList<KineticArrow> Arrows { get; }

    /// <summary>How the number of clusters was chosen, and the arrows left out.</summary>
    public ArrowClustering Clustering { get; }

    /// <inheritdoc/>
    public override string ToString() => $"Cluster {Cluster}";
}

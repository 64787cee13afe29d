using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;

namespace VbDcmm.Instruments.Dwells;

/// <summary>The nodes by which each level is entered. Between two dwells, the chain can only be in one of them.</summary>
internal sealed class Gateways
{
    public Gateways(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps)
    {
        int[] all = [.. Enumerable.Range(0, nodes.Count)];
        LevelOf = [.. nodes.Select(node => node.Level)];
        int[] levels = [.. Enumerable.Range(0, LevelOf.Max() + 1)];
        Nodes = [.. all.Where(node => steps.Any(step => step.To == node && LevelOf[step.From] != LevelOf[node]))
            .OrderBy(node => LevelOf[node])];
        IsConnected = KineticScheme.IsStronglyConnected(nodes.Count, [.. steps.Select(step => (step.From, step.To))]);
        int[] gates = [.. Enumerable.Range(0, Nodes.Length)];
        Members = Array.ConvertAll(levels, level => Array.FindAll(all, node => LevelOf[node] == level));
        Into = Array.ConvertAll(levels, level => Array.FindAll(gates, gate => LevelOf[Nodes[gate]] == level));
        OutOf = Array.ConvertAll(levels, level => Array.FindAll(gates, gate => LevelOf[Nodes[gate]] != level));
    }

    /// <summary>Whether each node can be reached from each other, so that there is one equilibrium.</summary>
    public bool IsConnected { get; }

    public int LevelCount => Members.Length;

    public int[] LevelOf { get; }

    /// <summary>Each gateway's node, level by level.</summary>
    public int[] Nodes { get; }

    /// <summary>Each level's nodes.</summary>
    public int[][] Members { get; }

    /// <summary>Each level's gateways.</summary>
    public int[][] Into { get; }

    /// <summary>For each level, the gateways of all the others.</summary>
    public int[][] OutOf { get; }

    public int[] NodesOf(int[] gates) => Array.ConvertAll(gates, gate => Nodes[gate]);
}

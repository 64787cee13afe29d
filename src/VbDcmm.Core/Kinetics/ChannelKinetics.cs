using MathNet.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Kinetics;

/// <summary>
/// Several like, independent channels in one patch. A node says how many channels are in each node of one channel, and its level
/// is the sum of theirs. The parameters are those of one channel.
/// </summary>
internal sealed class ChannelKinetics : IKinetics
{
    /// <summary>The work of a fit grows with the cube of the nodes.</summary>
    public const int NodeLimit = 130;

    private readonly IKinetics one;

    // For each node: the nodes of its channels, rising.
    private readonly int[][] members;
    private readonly Dictionary<string, int> places;

    /// <param name="one">One channel.</param>
    /// <param name="channelCount">The channels.</param>
    /// <param name="shown">The levels that a record shows; null for all. A brief visit to any other is read as the nearest of them.</param>
    public ChannelKinetics(IKinetics one, int channelCount, Range? shown = null)
    {
        Setting.Require(
            channelCount >= 1 && SpecialFunctions.Binomial(one.Nodes.Count + channelCount - 1, channelCount) <= NodeLimit,
            "ChannelCount",
            FormattableString.Invariant($"1 or more, but few enough that the channels can be spread over the scheme's nodes in at most {NodeLimit} ways"));
        this.one = one;
        members = [.. Spreads(channelCount, 0).OrderBy(LevelOf)];
        places = members.Select((spread, node) => (spread, node)).ToDictionary(entry => Key(entry.spread), entry => entry.node);
        (int first, int count) = (shown ?? ..).GetOffsetAndLength(LevelOf(members[^1]) + 1);
        int[] levels = Array.ConvertAll(members, spread => Math.Clamp(LevelOf(spread) - first, 0, count - 1));
        Nodes = [.. levels.Select((level, node) => new Node(level, node - Array.IndexOf(levels, level)))];
    }

    public IReadOnlyList<Node> Nodes { get; }

    public IReadOnlyList<Parameter> Parameters => one.Parameters;

    public bool StartsAtEquilibrium => one.StartsAtEquilibrium;

    /// <summary>Any of the k channels in a node may take a step from it, which makes that step k times as fast.</summary>
    public IReadOnlyList<Step> Steps(VariableSet variables) =>
    [
        .. from step in one.Steps(variables)
           from node in Enumerable.Range(0, members.Length)
           let count = members[node].Count(member => member == step.From)
           where count > 0
           select step with { From = node, To = After(node, step), Offset = step.Offset + Math.Log(count), Ceiling = count * step.Ceiling },
    ];

    /// <summary>
    /// At equilibrium these tilt each channel alike. A free start lacks the multinomial factor, which no term can hold, so its
    /// parameters are not one channel's chances.
    /// </summary>
    public Term[] FirstTerms(int node) => [.. members[node].SelectMany(one.FirstTerms)];

    /// <summary>The nodes of one channel that make up a node, rising.</summary>
    public IReadOnlyList<int> MembersOf(int node) => members[node];

    private static string Key(IEnumerable<int> spread) => string.Join(' ', spread.Order());

    private IEnumerable<int[]> Spreads(int channels, int lowest) => channels == 0
        ? [[]]
        : Enumerable.Range(lowest, one.Nodes.Count - lowest).SelectMany(first => Spreads(channels - 1, first), (first, rest) => (int[])[first, .. rest]);

    private int LevelOf(int[] spread) => spread.Sum(member => one.Nodes[member].Level);

    private int After(int node, Step step)
    {
        int[] spread = [.. members[node]];
        spread[Array.IndexOf(spread, step.From)] = step.To;
        return places[Key(spread)];
    }
}

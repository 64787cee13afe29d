using VbDcmm.Kinetics;
using VbDcmm.Markov.Frames;

namespace VbDcmm.Instruments.Frames;

/// <summary>What the dye does during a frame.</summary>
internal enum Passage
{
    StaysLit,
    GoesDark,
    StaysDark,
    LightsUp,
}

/// <summary>The cell of the plan's outputs that an arc is weighted by, and what the dye does meanwhile.</summary>
internal readonly record struct Link(int Source, Passage Passage)
{
    public const int NoSource = -1;
}

/// <summary>
/// Every way through one frame for one chain, and where each takes its weight from. If the instrument blinks, every node has a
/// dark twin, in which the molecule goes on unseen.
/// </summary>
internal sealed class FrameArcs
{
    /// <summary>The log odds, per frame, that a blink begins and that it ends.</summary>
    public static readonly Parameter[] BlinkParameters = [new("#blink begins", -8, 2), new("#blink ends", -2.5, 1.5)];

    // The chance that a recording starts in a blink.
    private const double StartsDark = 0.01;

    // Bins between two levels: enough for a frame with several transitions, and no more than still changes a rate.
    private const int FewestBins = 4, MostBins = 12;

    public FrameArcs(FrameSetup setup, double binSpacing, IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps)
    {
        int n = nodes.Count;
        (Blinks, Nodes) = (setup.Blinks, nodes);
        bool averaged = setup.Averaged && setup.LevelCount > 1;
        int bins = averaged ? BinCount(setup, binSpacing) : 0;
        Plan = new([.. nodes.Select(node => node.Level)], Step.Neighbours(n, steps), averaged ? setup.Levels : [], bins);
        List<FrameClass> classes = [];
        List<Arc> arcs = [];
        List<Link> links = [];
        void Add(Arc arc, int source, Passage passage)
        {
            arcs.Add(arc);
            links.Add(new(source, passage));
        }

        List<int>[] reachable = [.. Enumerable.Range(0, n).Select(Reachable)];
        for (int from = 0; from < n; from++)
        {
            foreach (int to in reachable[from])
            {
                foreach ((int output, FrameClass kind) in averaged
                    ? Averages(nodes[from].Level, nodes[to].Level, setup.LevelCount, bins) : Instant(setup, from, to))
                {
                    if (!classes.Contains(kind))
                    {
                        classes.Add(kind);
                    }

                    Add(new(from, to, classes.IndexOf(kind)), (((output * n) + from) * n) + to, Passage.StaysLit);
                }
            }
        }

        int dark = classes.Count;
        for (int from = 0; from < n && Blinks; from++)
        {
            reachable[from].ForEach(to => Add(new(n + from, n + to, dark), (from * n) + to, Passage.StaysDark));
            Add(new(from, n + from, dark), Link.NoSource, Passage.GoesDark);
            Add(new(n + from, from, dark), Link.NoSource, Passage.LightsUp);
        }

        int[] order = [.. Enumerable.Range(0, arcs.Count).OrderBy(arc => (arcs[arc].From * (dark + 1)) + arcs[arc].Class)];
        Classes = [.. classes];
        Links = Array.ConvertAll(order, arc => links[arc]);
        Graph = new(n, hasTwins: Blinks, dark + 1, Array.ConvertAll(order, arc => arcs[arc]));
    }

    public bool Blinks { get; }

    public IReadOnlyList<Node> Nodes { get; }

    public FrameSeriesPlan Plan { get; }

    /// <summary>The classes of lit frames. The graph has one more, for a blink.</summary>
    public FrameClass[] Classes { get; }

    public FrameGraph Graph { get; }

    /// <summary>For each of the graph's arcs.</summary>
    public Link[] Links { get; }

    /// <summary>The chance of each of the graph's nodes before the first frame.</summary>
    public double[] First(Chain chain)
    {
        if (!Blinks)
        {
            return chain.First;
        }

        double[] first = new double[2 * chain.Size];
        for (int node = 0; node < chain.Size; node++)
        {
            (first[node], first[chain.Size + node]) = (chain.First[node] * (1 - StartsDark), chain.First[node] * StartsDark);
        }

        return first;
    }

    /// <summary>Adds a slope in <see cref="First"/> to that in the chain's own.</summary>
    public void AddFirstSlope(double[] slopes, double[] chainSlopes)
    {
        for (int node = 0; node < chainSlopes.Length; node++)
        {
            chainSlopes[node] += Blinks ? (slopes[node] * (1 - StartsDark)) + (slopes[Nodes.Count + node] * StartsDark) : slopes[node];
        }
    }

    private static int BinCount(FrameSetup setup, double binSpacing)
    {
        double widestGap = setup.Levels.Zip(setup.Levels.Skip(1), (low, high) => high - low).Max();
        int bins = (int)Math.Clamp(Math.Ceiling(widestGap * setup.Contrast / (binSpacing * setup.Width)), setup.Blurs ? MostBins : FewestBins, MostBins);

        // An even number, so that no bin lies halfway between two levels.
        return bins + (bins % 2);
    }

    private static IEnumerable<(int Output, FrameClass Kind)> Averages(int from, int to, int levelCount, int bins)
    {
        if (from == to)
        {
            yield return (FrameSeriesPlan.Stay, new(from, from));
        }

        for (int bin = 0; bin < (levelCount - 1) * bins; bin++)
        {
            yield return (FrameSeriesPlan.FirstBin + bin, new(bin / bins, (bin / bins) + 1, ((bin % bins) + 0.5) / bins, 1.0 / bins));
        }
    }

    private IEnumerable<(int Output, FrameClass Kind)> Instant(FrameSetup setup, int from, int to) =>
        [(FrameSeriesPlan.Whole, new(Nodes[to].Level, Nodes[to].Level, Before: setup.Memory == NoiseMemory.None ? null : Nodes[from].Level))];

    private List<int> Reachable(int node)
    {
        List<int> reached = [node];
        for (int index = 0; index < reached.Count; index++)
        {
            reached.AddRange([.. Plan.Neighbours[reached[index]].Except(reached)]);
        }

        return reached;
    }
}

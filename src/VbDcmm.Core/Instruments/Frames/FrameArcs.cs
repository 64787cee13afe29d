using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Markov.Frames;
using VbDcmm.Mechanisms;

namespace VbDcmm.Instruments.Frames;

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

    // Smaller weights are taken as 0, so that no product of the kernel's becomes subnormal.
    private const double LeastWeight = 1e-13;

    // Bins between two levels: enough for a frame with several transitions, and no more than still changes a rate.
    private const int FewestBins = 4, MostBins = 12;

    private const int NoSource = -1;

    private readonly Link[] links;
    private readonly bool blinks;

    public FrameArcs(FrameSetup setup, double binSpacing, IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps)
    {
        int n = nodes.Count;
        blinks = setup.Blinks;
        Nodes = nodes;
        Neighbours = [.. Enumerable.Range(0, n).Select(node => steps.Where(step => step.From == node).Select(step => step.To).Append(node).Distinct().ToArray())];
        bool averaged = setup.Averaged && setup.LevelCount > 1;
        int bins = averaged ? BinCount(setup, binSpacing) : 0;
        Plan = new([.. nodes.Select(node => node.Level)], averaged ? setup.Levels : [], bins);
        List<FrameClass> classes = [];
        List<Link> all = [];
        int Number(FrameClass kind)
        {
            if (!classes.Contains(kind))
            {
                classes.Add(kind);
            }

            return classes.IndexOf(kind);
        }

        (int From, int To)[] cells = [.. from start in Enumerable.Range(0, n) from end in Reachable(start) select (start, end)];
        foreach ((int from, int to) in cells)
        {
            foreach ((int output, FrameClass kind) in averaged ? Averages(nodes[from].Level, nodes[to].Level, setup.LevelCount, bins) : Instant(setup, from, to))
            {
                all.Add(new(new(from, to, Number(kind)), (((output * n) + from) * n) + to, Passage.StaysLit));
            }
        }

        Classes = [.. classes];
        if (blinks)
        {
            all.AddRange(cells.Select(cell => new Link(new(n + cell.From, n + cell.To, Classes.Length), (cell.From * n) + cell.To, Passage.StaysDark)));
            all.AddRange(Enumerable.Range(0, n).Select(node => new Link(new(node, n + node, Classes.Length), NoSource, Passage.GoesDark)));
            all.AddRange(Enumerable.Range(0, n).Select(node => new Link(new(n + node, node, Classes.Length), NoSource, Passage.LightsUp)));
        }

        links = [.. all.OrderBy(link => link.Arc.From).ThenBy(link => link.Arc.To)];
        Graph = new(blinks ? 2 * n : n, Classes.Length + 1, Array.ConvertAll(links, link => link.Arc));
    }

    private enum Passage
    {
        StaysLit,
        GoesDark,
        StaysDark,
        LightsUp,
    }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>For each node, itself and those that one step reaches.</summary>
    public int[][] Neighbours { get; }

    public FrameSeriesPlan Plan { get; }

    /// <summary>The classes of lit frames. The graph has one more, for a blink.</summary>
    public FrameClass[] Classes { get; }

    public FrameGraph Graph { get; }

    /// <summary>The chance of each of the graph's nodes before the first frame.</summary>
    public double[] First(Chain chain) =>
        blinks ? [.. chain.First.Select(chance => chance * (1 - StartsDark)), .. chain.First.Select(chance => chance * StartsDark)] : chain.First;

    /// <summary>Adds a slope in <see cref="First"/> to that in the chain's own.</summary>
    public void AddFirstSlope(double[] slopes, double[] chainSlopes)
    {
        for (int node = 0; node < chainSlopes.Length; node++)
        {
            chainSlopes[node] += blinks ? (slopes[node] * (1 - StartsDark)) + (slopes[Nodes.Count + node] * StartsDark) : slopes[node];
        }
    }

    /// <param name="outputs">Of the plan.</param>
    /// <param name="values">The instrument's parameters, which end with <see cref="BlinkParameters"/> if it blinks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Weights(double[] outputs, double[] values)
    {
        double[] chances = Chances(values);
        double[] weights = new double[links.Length];
        for (int arc = 0; arc < links.Length; arc++)
        {
            double weight = chances[(int)links[arc].Passage] * (links[arc].Source == NoSource ? 1 : outputs[links[arc].Source]);
            weights[arc] = weight < LeastWeight ? 0 : weight;
        }

        return weights;
    }

    /// <summary>The slopes in the plan's outputs, from those in the weights. Those in the blinks' parameters are added to the last two arrays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] OutputSlopes(double[] weights, double[] weightSlopes, double[] values, double[] gradient, double[] information)
    {
        double[] chances = Chances(values);
        double[] events = new double[chances.Length];
        double[] slopes = new double[Plan.OutputCount * Nodes.Count * Nodes.Count];
        for (int arc = 0; arc < links.Length; arc++)
        {
            events[(int)links[arc].Passage] += weights[arc] * weightSlopes[arc];
            if (links[arc].Source != NoSource && weights[arc] > 0)
            {
                slopes[links[arc].Source] += chances[(int)links[arc].Passage] * weightSlopes[arc];
            }
        }

        for (int side = 0; side < 2 && blinks; side++)
        {
            (double slope, double curvature) = Outliers.OddsSlope(chances[(2 * side) + 1], events[(2 * side) + 1], events[2 * side] + events[(2 * side) + 1]);
            gradient[^(2 - side)] += slope;
            information[^(2 - side)] += curvature;
        }

        return slopes;
    }

    private static int BinCount(FrameSetup setup, double binSpacing)
    {
        double widestGap = setup.Levels.Zip(setup.Levels.Skip(1), (low, high) => high - low).Max();
        int bins = (int)Math.Clamp(Math.Ceiling(widestGap * setup.Contrast / (binSpacing * setup.Width)), FewestBins, MostBins);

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
            reached.AddRange([.. Neighbours[reached[index]].Except(reached)]);
        }

        return reached;
    }

    /// <summary>The chance of each <see cref="Passage"/>.</summary>
    private double[] Chances(double[] values)
    {
        double begins = blinks ? SpecialFunctions.Logistic(values[^2]) : 0;
        double ends = blinks ? SpecialFunctions.Logistic(values[^1]) : 1;
        return [1 - begins, begins, 1 - ends, ends];
    }

    /// <summary>An arc, the cell of the plan's outputs that it is weighted by, and what the blink does meanwhile.</summary>
    private readonly record struct Link(Arc Arc, int Source, Passage Passage);
}

using System.Runtime.CompilerServices;
using MathNet.Numerics;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames;

/// <summary>The weights of one batch's arcs, from its frames' matrices and the chances of a blink, and the way back from their slopes.</summary>
internal sealed unsafe class ArcWeights<TV> where TV : unmanaged, ILanes<TV>
{
    // Smaller weights are taken as 0, so that no product of the kernel's becomes subnormal.
    private const double LeastWeight = 1e-13;

    private readonly FrameArcs arcs;
    private readonly Scratch scratch;

    // The chance of each Passage, and how often each was taken.
    private readonly double[] chances;
    private readonly TV* passages;
    private TV lost;

    /// <param name="arcs">The arcs.</param>
    /// <param name="outputs">Of their plan.</param>
    /// <param name="values">The instrument's parameters, which end with <see cref="FrameArcs.BlinkParameters"/> if it blinks.</param>
    /// <param name="scratch">Holds the weights.</param>
    [MethodImpl(AggressiveOptimization)]
    public ArcWeights(FrameArcs arcs, TV* outputs, double[] values, Scratch scratch)
    {
        (this.arcs, this.scratch) = (arcs, scratch);
        double begins = arcs.Blinks ? SpecialFunctions.Logistic(values[^2]) : 0;
        double ends = arcs.Blinks ? SpecialFunctions.Logistic(values[^1]) : 1;
        chances = [1 - begins, begins, 1 - ends, ends];
        passages = scratch.TakeCleared<TV>(chances.Length);
        Link[] links = arcs.Links;
        Weights = scratch.Take<TV>(links.Length);
        for (int arc = 0; arc < links.Length; arc++)
        {
            TV weight = TV.Of(chances[(int)links[arc].Passage]) * (links[arc].Source == Link.NoSource ? TV.Of(1) : outputs[links[arc].Source]);
            Weights[arc] = TV.IfLess(weight, TV.Of(LeastWeight), default, weight);
        }
    }

    public TV* Weights { get; }

    /// <summary>The slopes in the plan's outputs, from those in the weights.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TV* OutputSlopes(TV* weightSlopes)
    {
        Link[] links = arcs.Links;
        TV* slopes = scratch.TakeCleared<TV>(arcs.Plan.OutputCount * arcs.Nodes.Count * arcs.Nodes.Count);
        for (int arc = 0; arc < links.Length; arc++)
        {
            (int source, Passage passage) = links[arc];
            passages[(int)passage] = TV.MulAdd(Weights[arc], weightSlopes[arc], passages[(int)passage]);
            if (source != Link.NoSource)
            {
                slopes[source] += TV.IfLess(default, Weights[arc], TV.Of(chances[(int)passage]) * weightSlopes[arc], default);
            }
        }

        lost = Lost(weightSlopes);
        return slopes;
    }

    /// <summary>After <see cref="OutputSlopes"/>: what the rounding of the weights took from a lane's ln Z, to first order.</summary>
    public double LostIn(int lane) => Lanes.Get(lost, lane);

    /// <summary>After <see cref="OutputSlopes"/>: a lane's slope and information in the log odds that a blink begins (0) or ends (1).</summary>
    public (double Slope, double Information) BlinkSlope(int lane, int side)
    {
        double stays = Lanes.Get(passages[2 * side], lane), leaves = Lanes.Get(passages[(2 * side) + 1], lane);
        return Outliers.OddsSlope(chances[(2 * side) + 1], leaves, stays + leaves);
    }

    /// <summary>The weights out of a node should sum to 1, and every visit to it loses what they lack. That is found by Knuth's exact sum.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TV Lost(TV* weightSlopes)
    {
        Arc[] all = arcs.Graph.Arcs;
        TV total = default;
        for (int arc = 0; arc < all.Length;)
        {
            TV sum = TV.Of(-1), error = default, visits = default;
            for (int from = all[arc].From; arc < all.Length && all[arc].From == from; arc++)
            {
                TV weight = Weights[arc], next = sum + weight, taken = next - sum;
                error += sum - (next - taken) + (weight - taken);
                sum = next;
                visits = TV.MulAdd(weight, weightSlopes[arc], visits);
            }

            total -= visits * (sum + error);
        }

        return total;
    }
}

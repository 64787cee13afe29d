using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>The arcs' weights for each different pair of chain and frame time in one pass, and the way back from their slopes to the generators'.</summary>
internal sealed class FrameWeights<TV> where TV : unmanaged, ILanes<TV>
{
    // The series grows with the rates, so beyond these many events in a frame the likelihood is not computed.
    private const double FastestAveraged = 100, FastestInstant = 5000;

    // With a generator for each molecule the series is most of a pass. This much is still far under the weights' single precision.
    private const double ShortSeries = 1e-9;

    private readonly FrameArcs arcs;
    private readonly Pass pass;
    private readonly List<(int Chain, double Interval, int FirstRecording)> keys = [];
    private readonly double[][] generators;

    public FrameWeights(FrameArcs arcs, FrameSet set, Pass pass, Workers workers)
    {
        (this.arcs, this.pass) = (arcs, pass);
        double[] fastest = Array.ConvertAll(pass.Chains, chain => FrameMatrices<TV>.FastestExit(chain.Generator));
        Dictionary<(int, double), int> known = [];
        KeyOf = new int[pass.ChainOf.Length];

        // The lanes of a group all take as long as its fastest chain, so like goes with like.
        foreach (int recording in Enumerable.Range(0, KeyOf.Length).OrderByDescending(index => fastest[pass.ChainOf[index]] * set.Intervals[index]))
        {
            if (known.TryAdd((pass.ChainOf[recording], set.Intervals[recording]), keys.Count))
            {
                keys.Add((pass.ChainOf[recording], set.Intervals[recording], recording));
            }

            KeyOf[recording] = known[(pass.ChainOf[recording], set.Intervals[recording])];
        }

        generators = [.. keys.Select(key => Array.ConvertAll(pass.Chains[key.Chain].Generator, rate => rate * key.Interval))];
        Weights = new double[keys.Count][];
        Slopes = new double[keys.Count][];
        InReach = generators.All(generator => FrameMatrices<TV>.FastestExit(generator) <= (arcs.Plan.IsAveraged ? FastestAveraged : FastestInstant));
        workers.For(InReach ? GroupCount : 0, group =>
        {
            using FrameMatrices<TV> matrices = Matrices(group);
            int key = group * TV.Count;
            foreach (double[] outputs in matrices.Outputs())
            {
                Weights[key] = arcs.Weights(outputs, pass.Values[0]);
                Slopes[key++] = new double[arcs.Graph.Arcs.Length];
            }
        });
    }

    /// <summary>False if a rate is too fast, or not a number.</summary>
    public bool InReach { get; }

    public int[] KeyOf { get; }

    public double[][] Weights { get; }

    /// <summary>The slopes of ln L in the weights, to be added to.</summary>
    public double[][] Slopes { get; }

    private int GroupCount => (keys.Count + TV.Count - 1) / TV.Count;

    /// <summary>Adds to the pass what the slopes say of the generators and the blinks.</summary>
    public void Finish(Workers workers)
    {
        double[][][] gradients = workers.Map(GroupCount, group =>
        {
            using FrameMatrices<TV> matrices = Matrices(group);
            return matrices.Gradients([.. Enumerable.Range(group * TV.Count, GroupSize(group)).Select(OutputSlopes)]);
        });
        for (int key = 0; key < keys.Count; key++)
        {
            ChainGradient chain = pass.ChainGradients[keys[key].Chain];
            double[] gradient = gradients[key / TV.Count][key % TV.Count];
            for (int cell = 0; cell < gradient.Length; cell++)
            {
                chain.Generator[cell] += gradient[cell] * keys[key].Interval;
            }

            for (int node = 0; node < chain.Time.Length; node++)
            {
                chain.Time[node] += gradient[node * (chain.Time.Length + 1)] * keys[key].Interval;
            }
        }
    }

    // Blinks are alike in all molecules, so their slope may be booked to any one of them.
    private double[] OutputSlopes(int key) =>
        arcs.OutputSlopes(Weights[key], Slopes[key], pass.Values[0], pass.Gradient[keys[key].FirstRecording], pass.Information[keys[key].FirstRecording]);

    private int GroupSize(int group) => Math.Min(TV.Count, keys.Count - (group * TV.Count));

    private FrameMatrices<TV> Matrices(int group) => new(
        arcs.Plan,
        arcs.Neighbours,
        new ArraySegment<double[]>(generators, group * TV.Count, GroupSize(group)),
        truncation: GroupCount > 1 ? ShortSeries : FrameMatrices<TV>.Exact);
}

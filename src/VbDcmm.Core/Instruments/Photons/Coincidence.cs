using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// The likelihood of each burst's colours if it holds two molecules. Their mixed light looks like a brief level between the real ones,
/// or like a fast state, so each burst's likelihood is the mean of this and the model's own, by its chance of being a pair.
/// </summary>
internal static class Coincidence
{
    /// <summary>While both are in the focus, the brighter gives this share of the light.</summary>
    private const double BrighterShare = 2.0 / 3;

    // The share of the pairs whose burst begins with both.
    private const double TogetherAtFirst = 0.2;

    // The rates are those of a fit with one state, which is a mean over any hidden states. So slower and faster pairs are allowed too.
    private static readonly (double Factor, double Weight)[] Paces = [(0.2, 0.25), (1, 0.5), (5, 0.25)];

    /// <summary>For each of the recordings of a fit with one state.</summary>
    public static double[] LogLikelihoods(Fit fit, Workers workers)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        double[] fitted = fit.Posterior.Pass.Values[0];
        Chain single = fit.ChainAt(VariableSet.Empty);
        single = instrument.Colours.Blinks ? Blinking.At(fitted).WithOneDarkNode(single) : single;
        double[][] shares = [.. instrument.Colours.Shares(fitted).Chunk(instrument.Colours.Set.Count)];
        static double[] Mixed(double[] brighter, double[] dimmer) => [.. dimmer.Zip(brighter, (dim, bright) => double.Lerp(dim, bright, BrighterShare))];
        double[][] mixed = [.. shares, .. shares.SelectMany(brighter => shares.Select(dimmer => Mixed(brighter, dimmer))), .. shares];
        PhotonInstrument pairs = instrument with { Colours = new(instrument.Colours.Set, mixed.Length), AsPairs = null };
        double[] values = pairs.Colours.ValuesOf(mixed);
        ILikelihood likelihood = pairs.Join([.. mixed.Select((_, node) => new Node(node, 0))], []);
        int n = shares.Length, count = instrument.Photons.Length;
        double passage = 1 / instrument.Recordings.Average(recording => recording.Duration);
        double[] sums = [.. Enumerable.Repeat(double.NegativeInfinity, count)];
        foreach ((double factor, double weight) in Paces)
        {
            var pass = new Pass([PairChain(single, n, factor, passage)], new int[count], [.. Enumerable.Repeat(values, count)], []);
            likelihood.Evaluate(pass, workers);
            sums = [.. sums.Zip(pass.LogLikelihood, (sum, own) => LogSum(sum, Math.Log(weight) + own))];
        }

        return sums;
    }

    public static double LogSum(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    /// <summary>
    /// The nodes are of one molecule alone, then of a brighter and a dimmer one together, and then of the one that stays.
    /// The second comes after half a usual burst, and they overlap for a third of one.
    /// </summary>
    private static Chain PairChain(Chain single, int n, double factor, double passage)
    {
        int last = n + (n * n), size = last + n;
        double[] generator = new double[size * size], first = new double[size];
        int Pair(int brighter, int dimmer) => n + (brighter * n) + dimmer;
        void Add(int from, int to, double rate)
        {
            generator[(from * size) + to] += rate;
            generator[(from * size) + from] -= rate;
        }

        for (int i = 0; i < n; i++)
        {
            first[i] = (1 - TogetherAtFirst) * single.First[i];
            for (int j = 0; j < n; j++)
            {
                first[Pair(i, j)] = TogetherAtFirst * single.First[i] * single.First[j];
                Add(i, Pair(i, j), passage * single.First[j]);
                Add(i, Pair(j, i), passage * single.First[j]);
                Add(Pair(i, j), Pair(j, i), 3 * passage);
                Add(Pair(i, j), last + i, 3 * passage);

                double rate = i == j ? 0 : factor * single.Generator[(i * n) + j];
                Add(i, j, rate);
                Add(last + i, last + j, rate);
                for (int other = 0; other < n; other++)
                {
                    Add(Pair(i, other), Pair(j, other), rate);
                    Add(Pair(other, i), Pair(other, j), rate);
                }
            }
        }

        return new(generator, first);
    }
}

using VbDcmm.Fitting;
using VbDcmm.Markov.Frames;

namespace VbDcmm.Instruments.Frames;

/// <summary>The generator per frame for each different pair of chain and frame time in one pass, numbered by keys.</summary>
internal sealed class FrameGenerators
{
    // The series grows with the rates. Beyond these many events in a frame it needs double precision, or is not computed at all.
    private const double FastestInSingle = 40, FastestAveraged = 100, FastestInstant = 5000;

    private readonly Pass pass;
    private readonly List<(int Chain, double Interval)> keys = [];

    public FrameGenerators(double[] intervals, Pass pass)
    {
        this.pass = pass;
        KeyOf = new int[pass.ChainOf.Length];
        Dictionary<(int, double), int> known = [];
        for (int recording = 0; recording < KeyOf.Length; recording++)
        {
            (int Chain, double Interval) key = (pass.ChainOf[recording], intervals[recording]);
            if (!known.TryGetValue(key, out KeyOf[recording]))
            {
                known[key] = KeyOf[recording] = keys.Count;
                keys.Add(key);
                Fastest = Math.Max(Fastest, FastestOf(keys.Count - 1));
            }
        }
    }

    /// <summary>For each recording.</summary>
    public int[] KeyOf { get; }

    public int Count => keys.Count;

    /// <summary>The most events that any node expects in a frame; not a number if a rate is not.</summary>
    public double Fastest { get; }

    public bool SuitSinglePrecision => Fastest <= FastestInSingle;

    public bool AreWithinReach(FrameSeriesPlan plan) => Fastest <= (plan.IsAveraged ? FastestAveraged : FastestInstant);

    public double FastestOf(int key)
    {
        (int chain, double interval) = keys[key];
        return interval * FrameSeriesPlan.FastestExit(pass.Chains[chain].Generator, pass.Chains[chain].Size);
    }

    public double[] Of(int key)
    {
        (int chain, double interval) = keys[key];
        double[] generator = [.. pass.Chains[chain].Generator];
        for (int cell = 0; cell < generator.Length; cell++)
        {
            generator[cell] *= interval;
        }

        return generator;
    }

    /// <summary>Adds slopes in one of them to the pass.</summary>
    public void AddSlopes(int key, double[] slopes)
    {
        (int chain, double interval) = keys[key];
        ChainGradient gradient = pass.ChainGradients[chain];
        for (int cell = 0; cell < slopes.Length; cell++)
        {
            gradient.Generator[cell] += slopes[cell] * interval;
        }

        for (int node = 0; node < gradient.Time.Length; node++)
        {
            gradient.Time[node] += slopes[node * (gradient.Time.Length + 1)] * interval;
        }
    }
}

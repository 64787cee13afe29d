using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Simulation;

/// <summary>Makes traces from a model. A trace depends only on the model, the seed and its index. Safe to share between threads.</summary>
internal sealed class Simulator
{
    private const int FramesBetweenChecks = 1 << 16;

    private readonly TraceModel model;
    private readonly JumpChain sharedChain;

    /// <summary>Checks a model and prepares to draw from it.</summary>
    public Simulator(TraceModel model)
    {
        model.Check();
        this.model = model;
        sharedChain = Chain(model.Law);
    }

    // Separate streams, so that changing the noise keeps the path.
    private enum Stream
    {
        Path,
        Noise,
        Rates,
        Levels,
    }

    /// <summary>One trace, with its true paths.</summary>
    /// <param name="frameCount">Its length.</param>
    /// <param name="seed">The seed of the whole set of traces.</param>
    /// <param name="index">Which trace of the set, from 0.</param>
    /// <param name="cancellation">Stops a long simulation.</param>
    public TimeTrace Simulate(int frameCount, int seed, int index = 0, CancellationToken cancellation = default)
    {
        TraceModel.Require(frameCount >= 1 && frameCount <= Array.MaxLength, "-FrameCount", "1 or more");
        SeededRandom shifts = Random(seed, index, Stream.Levels), noise = Random(seed, index, Stream.Noise);
        double[] means = [.. model.Levels.Select(level => level + Normal.Sample(shifts, 0, model.LevelSpread))];
        var signal = new double[frameCount];
        byte[] levels = new byte[frameCount], states = new byte[frameCount];
        Walk(seed, index, levels, states, signal, means, cancellation);
        for (long from = 0; from < frameCount; from += FramesBetweenChecks)
        {
            cancellation.ThrowIfCancellationRequested();
            AddNoise(signal.AsSpan((int)from, (int)Math.Min(FramesBetweenChecks, frameCount - from)), levels.AsSpan((int)from), noise);
        }

        return new(NameOf(model, seed, index), new FrameSeries(signal))
        {
            Source = model.Name,
            FrameTime = model.FrameTime,
            Seed = seed,
            TrueLevelPath = new(levels),
            TrueStatePath = new(states),
        };
    }

    /// <summary>The true paths of <see cref="Simulate"/>, counted from 1, without the cost of a signal. <paramref name="states"/> may be empty.</summary>
    internal void SimulatePaths(int seed, int index, Span<byte> levels, Span<byte> states, CancellationToken cancellation = default) =>
        Walk(seed, index, levels, states, [], [], cancellation);

    internal static string NameOf(TraceModel model, int seed, int index) => FormattableString.Invariant($"{model.Name}-s{seed}-{index + 1L}");

    private static SeededRandom Random(int seed, int index, Stream stream) => new(seed, (1L << 40) + (4L * index) + (int)stream);

    /// <summary>Adds a stay's share to each frame that it overlaps.</summary>
    private static void Expose(Span<double> signal, double start, double end, double mean)
    {
        int first = (int)start, last = (int)Math.Ceiling(end) - 1;
        if (first < last)
        {
            signal[first] += (first + 1 - start) * mean;
            signal[(first + 1)..last].Fill(mean);
            signal[last] += (end - last) * mean;
        }
        else
        {
            signal[first] += (end - start) * mean;
        }
    }

    private JumpChain Chain(ChainLaw law) => new(law, model.FrameTime ?? 1, model.Exposure == FrameExposure.Averaged);

    private void Walk(int seed, int index, Span<byte> levels, Span<byte> states, Span<double> signal, double[] means, CancellationToken cancellation)
    {
        SeededRandom random = Random(seed, index, Stream.Path), factors = Random(seed, index, Stream.Rates);
        JumpChain chain = model.RateSpread > 0 ? Chain(model.Law.Scaled(() => LogNormal.Sample(factors, 0, model.RateSpread))) : sharedChain;
        double start = 0;
        for (int node = chain.First(random); start < levels.Length; node = chain.Next(node, random))
        {
            cancellation.ThrowIfCancellationRequested();
            (int state, int level) = Math.DivRem(node, model.Levels.Count);
            double end = Math.Min(start + chain.Stay(node, random), levels.Length);

            // A frame's true level and state are those at its middle.
            Range frames = (int)Math.Ceiling(start - 0.5)..(int)Math.Ceiling(end - 0.5);
            levels[frames].Fill((byte)(level + 1));
            (states.IsEmpty ? states : states[frames]).Fill((byte)(state + 1));
            if (!signal.IsEmpty)
            {
                Expose(signal, start, end, means[level]);
            }

            start = end;
        }

        // A state governs the step to the next frame, so the last frame has none of its own.
        if (states.Length > 1)
        {
            states[^1] = states[^2];
        }
    }

    /// <summary>The polar method: Marsaglia's gives two normal deviates a point, Bailey's (1994) one of Student's t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNoise(Span<double> signal, ReadOnlySpan<byte> levels, SeededRandom random)
    {
        ReadOnlySpan<double> widths = model.Noise.Span;
        int stride = widths.Length > 1 ? 1 : 0;
        for (int t = 0; t < signal.Length;)
        {
            double u = (2 * random.NextDouble()) - 1, v = (2 * random.NextDouble()) - 1, square = (u * u) + (v * v);
            if (square is >= 1 or 0)
            {
                continue;
            }

            double radius = Math.Sqrt((model.NoiseDegreesOfFreedom is double freedom
                ? (freedom - 2) * (Math.Pow(square, -2 / freedom) - 1)
                : -2 * Math.Log(square)) / square);
            signal[t] += u * radius * widths[stride * (levels[t] - 1)];
            if (++t < signal.Length && model.NoiseDegreesOfFreedom is null)
            {
                signal[t] += v * radius * widths[stride * (levels[t] - 1)];
                t++;
            }
        }
    }
}

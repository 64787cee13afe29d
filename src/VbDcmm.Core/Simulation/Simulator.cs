using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Simulation;

/// <summary>
/// Makes traces from a model: it walks the molecule's chain, and a <see cref="Recorder"/> watches.
/// A trace depends only on the model, the seed and its index. Safe to share between threads.
/// </summary>
internal sealed class Simulator
{
    private readonly TraceModel model;
    private readonly JumpChain sharedChain;
    private readonly Recorder recorder;

    /// <summary>Checks a model and prepares to draw from it.</summary>
    public Simulator(TraceModel model)
    {
        model.Check();
        this.model = model;
        sharedChain = Chain(model.Law);
        recorder = new(model);
    }

    /// <summary>One trace, with its true paths.</summary>
    /// <param name="frameCount">Its length.</param>
    /// <param name="seed">The seed of the whole set of traces.</param>
    /// <param name="index">Which trace of the set, from 0.</param>
    /// <param name="cancellation">Stops a long simulation.</param>
    public TimeTrace Simulate(int frameCount, int seed, int index = 0, CancellationToken cancellation = default)
    {
        TraceModel.Require(frameCount >= 1 && frameCount <= Array.MaxLength, "-FrameCount", "1 or more");
        var draws = new Draws(seed, index);
        SeededRandom shifts = draws.For(Draws.Use.Levels);
        double[] means = [.. model.Levels.Select(level => level + Normal.Sample(shifts, 0, model.LevelSpread))];
        byte[] levels = new byte[frameCount], states = new byte[frameCount];

        // The same path is walked twice, because its stays may far outnumber the frames.
        Func<IEnumerable<Stay>> walk = Walker(draws, frameCount);
        Mark(walk(), levels, states, cancellation);
        return recorder.Record(NameOf(model, seed, index), walk(), node => means[model.Law.LevelOf(node)], levels, draws, cancellation) with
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
        Mark(Walker(new(seed, index), levels.Length)(), levels, states, cancellation);

    internal static string NameOf(TraceModel model, int seed, int index) => FormattableString.Invariant($"{model.Name}-s{seed}-{index + 1L}");

    private JumpChain Chain(IKineticLaw law) => new(
        law, model.FrameTime ?? 1, continuous: model.Exposure == FrameExposure.Averaged || model.Apparatus.Smooths || model.Wander is not null);

    internal Func<IEnumerable<Stay>> Walker(Draws draws, int frameCount)
    {
        IKineticLaw law = model.Law;
        JumpChain chain = sharedChain;
        if (model.RateSpread > 0)
        {
            SeededRandom factors = draws.For(Draws.Use.Rates);
            law = law.Scaled(() => LogNormal.Sample(factors, 0, model.RateSpread));
            chain = Chain(law);
        }

        return model.Wander is Wander wander
            ? () => wander.Walk(law, model.Levels.Count, model.FrameTime ?? 1, frameCount, draws.For(Draws.Use.Path))
            : () => chain.Walk(frameCount, draws.For(Draws.Use.Path));
    }

    /// <summary>A frame's true level and state are those at its middle.</summary>
    private void Mark(IEnumerable<Stay> stays, Span<byte> levels, Span<byte> states, CancellationToken cancellation)
    {
        foreach (Stay stay in stays)
        {
            cancellation.ThrowIfCancellationRequested();
            Range frames = stay.Frames;
            levels[frames].Fill((byte)(model.Law.LevelOf(stay.Node) + 1));
            if (!states.IsEmpty)
            {
                states[frames].Fill((byte)(model.Law.StateOf(stay.Node) + 1));
            }
        }

        // A state governs the step to the next frame, so the last frame has none of its own.
        if (states.Length > 1)
        {
            states[^1] = states[^2];
        }
    }
}

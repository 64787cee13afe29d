using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Paper.Evidence;

/// <summary>The best variational optimum of one level path for each K, from 1 up.</summary>
internal sealed class PathScan
{
    private readonly (ChainTable Prior, Optimum Best)[] optima;

    public PathScan(ReadOnlySpan<byte> levels, int levelCount, EvidenceSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        List<(int, int)> steps = PathRuns.Steps(levels, levelCount);
        Path = PathPacker.Pack(steps, levelCount);
        VectorWidth = vectorWidth;
        var counts = new StepCounts(steps, Path.StepCount, levelCount);

        // Every K is fitted, as each gives starts to the next: so -MinStateCount changes no fit.
        optima = new (ChainTable, Optimum)[settings.MaxStateCount];
        ChainTable? smaller = null;
        for (int k = 1; k <= settings.MaxStateCount; k++)
        {
            ChainTable prior = Priors.For(k, levelCount, counts.All, settings);
            var starts = new Starts(counts, prior, smaller, new(settings.Seed, ((long)Path.StepCount << 32) + ((long)steps.Count << 4) + k));
            Optimum best = k == 1 ? OneState(prior, counts) : Fit(Path, prior, starts, settings, vectorWidth, cancellation);
            smaller = prior.Plus(best.Counts).Normalized();
            optima[k - 1] = (prior, best);
        }
    }

    public PackedPath Path { get; }

    public int VectorWidth { get; }

    public (ChainTable Prior, Optimum Best) this[int modelSize] => optima[modelSize - 1];

    /// <summary>What the bound gains from K to K + 1.</summary>
    public double BoundGain(int modelSize) => this[modelSize + 1].Best.Bound - this[modelSize].Best.Bound;

    /// <summary>With nothing hidden, the bound is the exact evidence.</summary>
    private static Optimum OneState(ChainTable prior, StepCounts steps)
    {
        var counts = new ChainTable(1, prior.LevelCount);
        counts.Initial[0] = 1;
        counts.SwitchRow(0)[0] = steps.StepCount - 1;
        for (int cell = 0; cell < steps.All.Length; cell++)
        {
            counts.Transitions(0)[cell] = steps.All[cell];
        }

        return new(counts.Values, prior.Plus(counts.Values).LogBeta() - prior.LogBeta(), 1, StopReason.Converged);
    }

    private static Optimum Fit(PackedPath path, ChainTable prior, Starts starts, EvidenceSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        Optimum[] found = (vectorWidth, FitsSingle(path, prior, settings)) switch
        {
            (512, true) => Search<Lanes512<float>>(),
            (512, false) => Search<Lanes512<double>>(),
            (256, true) => Search<Lanes256<float>>(),
            (256, false) => Search<Lanes256<double>>(),
            (_, true) => Search<Lanes128<float>>(),
            (_, false) => Search<Lanes128<double>>(),
        };
        using var scratch = new Scratch();
        return ExactAscent.Run(new LaneModels<Lanes128<double>>(path, prior, scratch), found, settings, cancellation);

        Optimum[] Search<TV>() where TV : unmanaged, ILanes<TV>
        {
            using var memory = new Scratch();
            return new StartSearch<TV>(path, prior, memory).Run(starts, settings, cancellation);
        }
    }

    /// <summary>Whether single precision, with its twice as many lanes, has the digits for the counts and the range for the weights.</summary>
    private static bool FitsSingle(PackedPath path, ChainTable prior, EvidenceSettings settings) =>
        path.StepCount <= 20_000_000 && settings.SwitchPrior >= 0.3 && prior.Values.AsSpan().IndexOfAnyExceptInRange(0.1, 1e5) < 0;
}

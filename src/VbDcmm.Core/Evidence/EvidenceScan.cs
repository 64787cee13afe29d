using VbDcmm.Filtering;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Evidence;

/// <summary>Finds a level path's hidden states: a variational fit for each K, and the choice among them by evidence.</summary>
public static class EvidenceScan
{
    /// <summary>Returns the fit with the largest evidence; its <see cref="DcmmFit.Models"/> holds the others.</summary>
    /// <param name="filtered">The level path.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <param name="cancellation">Stops the work between passes.</param>
    /// <exception cref="VbDcmmException">A setting is out of range, or the trace is too short.</exception>
    public static DcmmFit Run(FilteredTrace filtered, EvidenceSettings? settings = null, CancellationToken cancellation = default) =>
        Run(filtered, settings ?? new(), Lanes.Width, cancellation);

    internal static DcmmFit Run(FilteredTrace filtered, EvidenceSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        settings.Check();
        if (filtered.LevelPath.Count - filtered.MissingCount < 3)
        {
            throw new VbDcmmException("TraceTooShort", filtered.Name, "It has fewer than 3 frames with a signal.", "Leave it out, or check how the file was read.");
        }

        int levelCount = filtered.LevelCount;
        List<(int, int)> steps = PathRuns.Steps(filtered.LevelPath.Span, levelCount);
        PackedPath path = PathPacker.Pack(steps, levelCount);
        var counts = new StepCounts(steps, path.StepCount, levelCount);

        // Every K is fitted, as each gives starts to the next: so -MinStateCount changes no fit.
        var fits = new List<DcmmFit>();
        ChainTable? smaller = null;
        double oneState = 0;
        for (int k = 1; k <= settings.MaxStateCount; k++)
        {
            ChainTable prior = Priors.For(k, levelCount, counts.All, settings);
            var starts = new Starts(counts, prior, smaller, new(settings.Seed, ((long)path.StepCount << 32) + ((long)steps.Count << 4) + k));
            Optimum best = k == 1 ? OneState(prior, counts) : Fit(path, prior, starts, settings, vectorWidth, cancellation);
            smaller = prior.Plus(best.Counts).Normalized();
            oneState = k == 1 ? best.Bound : oneState;
            if (k >= settings.MinStateCount)
            {
                fits.Add(WarnIfSparse(FitDecoder.Decode(filtered, path, prior, best, settings), oneState));
            }
        }

        return ModelFamily.Choose(fits);
    }

    /// <summary>
    /// The prior on B is centred on the trace's own counts, noise included. Where each pair of levels is crossed only a few
    /// times, that favours extra states, by up to about half a nat for each pair.
    /// </summary>
    private static DcmmFit WarnIfSparse(DcmmFit fit, double oneState)
    {
        int seen = fit.StateCount > 1 && fit.Filtered.LevelCount > 2 ? StateMetrics.LevelsSeen(fit.Filtered.LevelPath.Span, fit.Filtered.LevelCount).AsSpan().Count(true) : 0;
        int pairs = seen * (seen - 1);
        const string Doubt = "With so many levels and so few transitions between each pair, one state often gives as much evidence as this. Check with Test-DynamicDisorder.";
        return seen > 2 && fit.Evidence - oneState < 0.5 * pairs && fit.Filtered.TransitionCount < 30 * pairs ? fit with { Warnings = new([.. fit.Warnings, Doubt]) } : fit;
    }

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

    /// <summary>Whether single precision, with its twice as many lanes, has the digits to rank starts and the range for the weights.</summary>
    private static bool FitsSingle(PackedPath path, ChainTable prior, EvidenceSettings settings) =>
        path.StepCount <= 50_000 && settings.SwitchPrior >= 0.3 && prior.Values.AsSpan().IndexOfAnyExceptInRange(0.1, 1e5) < 0;
}

using MathNet.Numerics;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble;

/// <summary>The evidence scan of one trace, on its raw signal: noise, levels and states are fitted as one model.</summary>
internal static class JointScan
{
    /// <summary>Returns the fit with the largest evidence; its <see cref="DcmmFit.Models"/> holds one for each K.</summary>
    /// <param name="trace">The signal.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <param name="levelCounts">The numbers of levels to choose among; null for 2.</param>
    /// <param name="exposure">What a frame records.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="VbDcmmException">A setting is out of range, or the trace is too short.</exception>
    public static DcmmFit Run(TimeTrace trace, EvidenceSettings? settings = null, IReadOnlyList<int>? levelCounts = null, Exposure exposure = Exposure.Auto, CancellationToken cancellation = default)
    {
        (settings ??= new()).Check();
        new EnsembleSettings { LevelCount = levelCounts ??= [2] }.Check();
        var data = new Recordings([new(trace)]);
        using var sweeper = Sweeper.For(data, Lanes.Width, 1, cancellation);

        // Single precision cannot resolve smaller gains.
        var fitter = new ModelFitter(sweeper, settings with { Tolerance = Math.Max(settings.Tolerance, 0.005) });
        var levels = new LevelChoice(fitter, levelCounts, exposure, null);
        string[] warnings = [.. levels.Warnings, .. data.Warnings()];
        List<DcmmFit> fits = [];
        StateStarts? starts = null;
        Ascent fit = levels.Best.Fit;
        for (int k = 1; k <= settings.MaxStateCount; k++)
        {
            if (k > 1)
            {
                starts ??= new(sweeper, fit, settings);
                ChainShape shape = fitter.Shape(k, fit.Estimate.Shape.N, SwitchingModel.Shared, false);
                fit = fitter.Polish(fitter.Screen(fit.Estimate.Noise, [.. StateStarts.Splits(fit, shape), .. starts.FromData(shape, fit.Estimate.Noise, settings.Restarts)])[0]);
            }

            if (k >= settings.MinStateCount)
            {
                fits.Add(Report(sweeper, fit, settings, warnings));
            }
        }

        return ModelFamily.Choose(fits);
    }

    private static DcmmFit Report(Sweeper sweeper, Ascent ascent, EvidenceSettings settings, string[] warnings)
    {
        ChainShape shape = ascent.Estimate.Shape;
        DecodedTrace decoded = TraceDecoder.DecodeAll(sweeper, ascent, settings.Decoder)[0];
        bool[] seen = StateMetrics.LevelsSeen(decoded.Filtered.LevelPath.Span, shape.N);
        int[] order = StateMetrics.SlowestFirst(shape.Prior.Plus(decoded.Counts.Values).Normalized(), TraceFits.Visited(decoded.States, shape.K), seen);
        DcmmFit fit = TraceFits.Of(decoded, shape.Prior, order, settings);
        List<string> doubts = [.. warnings];
        if (fit.StateCount > 1 && ascent.StateDoubt is { } doubt)
        {
            doubts.Add($"{doubt} Such states may describe the noise: do not take them for dynamic disorder.");
        }

        if (ascent.StopReason == StopReason.IterationCap)
        {
            doubts.Add(FormattableString.Invariant($"The fit for K = {shape.K} stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations."));
        }

        return fit with
        {
            Occupancy = new([.. fit.Occupancy.Take(fit.StateCount)]),
            Bound = ascent.ChargedBound,
            F = ascent.Evidence,
            Evidence = ascent.Evidence - SpecialFunctions.FactorialLn(shape.K - fit.StateCount),
            StopReason = ascent.StopReason,
            Warnings = new([.. doubts]),
        };
    }
}

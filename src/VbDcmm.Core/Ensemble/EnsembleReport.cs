using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Evidence;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Ensemble;

/// <summary>Turns a finished search into a result.</summary>
internal sealed class EnsembleReport(ModelFitter fitter, ModelSearch search, EnsembleSettings settings)
{
    // A lead of this many nats is odds of 20 to 1.
    private const double ClearLead = 3;

    private Recordings Data => fitter.Sweeper.Data;

    /// <param name="inputOrder">The recordings, in the order that their fits are listed.</param>
    /// <param name="warnings">What was said about the input.</param>
    public EnsembleFit Make(IEnumerable<Recording> inputOrder, IEnumerable<string> warnings)
    {
        (Candidate best, DecodedTrace[] decoded) = Choose();
        (ChainShape shape, NoiseModel noise) = (best.Shape, best.Noise);
        double[] means = best.Fit.Estimate.MeanTransitions;
        var table = ChainTable.OfTransitions(shape.K, shape.N, means);
        int[] order = StateMetrics.SlowestFirst(table, [.. Enumerable.Repeat(true, shape.K)], [.. Enumerable.Repeat(true, shape.N)]);
        Dictionary<Recording, DcmmFit> fits = Data.Items.Zip(fitter.Sweeper.Map(Data.Count, trace => FitOf(best, decoded[trace], trace, order))).ToDictionary();
        (EnsembleKinetics kinetics, double[] spreads) = KineticsEstimate.Of(fitter, best, order);
        DisorderVerdict verdict = Judge(best, fits.Values.Sum(fit => fit.SwitchCount));
        EnsembleModel model = best.Describe();
        var result = new EnsembleFit(kinetics, [.. inputOrder.Select(item => fits[item])])
        {
            Settings = settings,
            Verdict = verdict,
            Levels = new([.. noise.Means.Select(mean => Data.Origin + (Data.Unit * mean.Centre))]),
            Widths = new([.. noise.LogWidths.Select(width => Data.Unit * noise.Widening * Math.Exp(width.Centre))]),
            LevelSpread = new([.. noise.Means.Select(mean => Data.Count > 1 ? Data.Unit * mean.Spread : 0)]),
            Occupancy = new([.. kinetics.Shares.Chunk(shape.N).Select(shares => shares.Sum())]),
            RateSpread = new(spreads),
            Evidence = best.Evidence,
            EvidenceGain = Top(fit => fit.Shape.K > 1) - Top(fit => fit.Shape.K == 1),
            Exposure = model.Exposure,
            Switching = model.Switching,
            RateModel = model.RateModel,
            StopReason = model.StopReason,
            Models = new(
                [.. search.Tried.OrderBy(fit => (fit.Shape.N, fit.Shape.K)).Select(fit => Describe(fit, best))],
                "models"),
            Warnings = new([.. warnings, .. search.Warnings, .. Doubts(best)]),
        };
        return result with { Summary = Summary(result) };
    }

    private static string Summary(EnsembleFit fit) => fit.Verdict switch
    {
        DisorderVerdict.NoDisorder => fit.LevelCount == 1 ? "No disorder: the signal stays on one level." : "No disorder: one set of rates explains every molecule.",
        DisorderVerdict.Static when fit.StateCount == 1 => Invariant($"Static disorder: one state, whose rates scatter by {100 * fit.RateSpread[0]:F0}% from molecule to molecule."),
        DisorderVerdict.Static => $"Static disorder: molecules fall into {fit.StateCount} states, and there is no clear evidence that any switches.",
        DisorderVerdict.Dynamic => $"Dynamic disorder: molecules switch among {fit.StateCount} states; {fit.Fits.Count(member => member.SwitchCount > 0)} of {fit.TraceCount} traces show a switch.",
        _ => "Undecided: the states are too brief or too fast to tell from the noise.",
    };

    /// <summary>The best model whose every state is on some decoded path.</summary>
    private (Candidate, DecodedTrace[]) Choose()
    {
        while (true)
        {
            Candidate best = search.Best;
            DecodedTrace[] decoded = TraceDecoder.DecodeAll(fitter.Sweeper, best.Fit, settings.Decoder);
            if (best.PassedOver is not null || Enumerable.Range(1, best.Shape.K).All(state => decoded.Any(trace => trace.States.AsSpan().Contains((byte)state))))
            {
                return (best, decoded);
            }

            best.PassedOver = Artefacts.Unvisited;
        }
    }

    private EnsembleModel Describe(Candidate fit, Candidate best) => fit.Describe() with
    {
        Condition = Data.Items[0].Trace.Condition,
        Chosen = fit == best,
        PassedOver = fit.PassedOver ?? (fit.Shape.K < Math.Min(settings.MinStateCount, best.Shape.K) ? "It has too few states." : fit.Evidence > best.Evidence ? "It leads by too little." : null),
    };

    private double? Top(Func<Candidate, bool> among) => search.Tried.Where(fit => fit.PassedOver is null && among(fit)).Max(fit => (double?)fit.Evidence);

    private DisorderVerdict Judge(Candidate best, int switchCount)
    {
        if (best.Shape.K == 1)
        {
            double shared = search.Tried.Where(fit => fit.Shape is { K: 1, PerTrace: false } && fit.Shape.N == best.Shape.N).Max(fit => fit.Evidence);
            return best.Evidence > shared + ClearLead ? DisorderVerdict.Static : DisorderVerdict.NoDisorder;
        }

        return best.StateDoubt is not null ? DisorderVerdict.Flicker
            : switchCount > 0 && best.Evidence > search.WithoutSwitching(best).Evidence + ClearLead ? DisorderVerdict.Dynamic
            : DisorderVerdict.Static;
    }

    private IEnumerable<string> Doubts(Candidate best)
    {
        if (best.PassedOver is not null)
        {
            yield return $"{best.PassedOver} No other model was allowed: lower -MinStateCount.";
        }
        else if (search.Tried.Where(fit => fit.StateDoubt is not null && fit.Evidence > best.Evidence).MaxBy(fit => fit.Evidence) is { } flicker)
        {
            yield return Invariant($"A model with {flicker.Shape.K} states has more evidence, but was passed over: one of them is too brief or too fast to tell from the noise. The signal may have more levels; if states do last under {Artefacts.LeastLife * settings.StayPrior} frames, lower -StayPrior.");
        }

        if (best.Shape.K == settings.MaxStateCount && settings.MaxStateCount > settings.MinStateCount)
        {
            yield return $"The evidence is highest at the most states tried, {best.Shape.K}. Raise -MaxStateCount to see whether it goes on rising.";
        }

        if (Top(fit => fit.Shape.K > best.Shape.K) is double rival && rival > best.Evidence)
        {
            yield return Invariant($"A model with more states leads by {rival - best.Evidence:F1} nats, short of the {ModelSearch.LeadPerState} asked for each state. More data may show it. See Models.");
        }

        if (best.Fit.StopReason == StopReason.IterationCap)
        {
            yield return $"The fit stopped at the cap of {settings.MaxIterations} passes. Raise -MaxIterations.";
        }
    }

    /// <summary>A trace's rates are its own counts on top of the ensemble's rates: as firmly as was learned, or else worth one transition.</summary>
    private DcmmFit FitOf(Candidate best, DecodedTrace decoded, int trace, int[] order)
    {
        (ChainShape shape, Ascent ascent) = (best.Shape, best.Fit);
        var prior = new ChainTable(shape.K, shape.N, [.. shape.Prior.Values]);
        double[] means = ascent.Estimate.MeanTransitions;
        for (int x = 0; x < shape.K; x++)
        {
            double[] switches = [.. shape.PooledSwitches(ascent.Pass.Counts, x).Zip(shape.Prior.SwitchRow(x).ToArray(), (a, b) => a + b)];
            Array.ConvertAll(switches, weight => weight / switches.Sum() * RowMath.Sum(shape.Prior.SwitchRow(x))).CopyTo(prior.SwitchRow(x));
            for (int cell = 0, n = shape.N, first = x * n * n; cell < n * n && n > 1; cell++)
            {
                prior.Transitions(x)[cell] = shape.PerTrace ? ascent.Estimate.Weights[first + cell] : means[first + cell] / (1 - means[first + (cell / n * (n + 1))]);
            }
        }

        double bound = ascent.Pass.LnZ[trace] - ascent.Weights.OwnDivergences.ElementAtOrDefault(trace) - (Data.Items[trace].Present * Math.Log(Data.Unit));
        return TraceFits.Of(decoded, prior, order, settings.ToScan()) with { Bound = bound, F = bound, Evidence = bound, StopReason = ascent.StopReason };
    }
}

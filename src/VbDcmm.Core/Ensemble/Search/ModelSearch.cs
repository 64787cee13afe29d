using VbDcmm.Ensemble.Model;
using VbDcmm.Filtering;

namespace VbDcmm.Ensemble.Search;

/// <summary>
/// Searches an ensemble's models: the levels first, then one state more at a time for as long as the evidence rises. The best
/// fit of each size is tried with each other kind of switching and of rates, one change at a time.
/// </summary>
internal sealed class ModelSearch(ModelFitter fitter, EnsembleSettings settings, Action<string>? progress)
{
    /// <summary>
    /// What each further state must gain, in nats: odds of 150 to 1. On real data,
    /// optima of one model differ by a few nats, so a smaller lead would leave the count of states to the seed.
    /// </summary>
    public const double LeadPerState = 5;

    public List<Candidate> Tried { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The best model that the settings allow, or failing that the best of the right size.</summary>
    public Candidate Best => Tried.Where(fit => fit.Shape.K >= Math.Min(settings.MinStateCount, Tried.Max(other => other.Shape.K)))
        .OrderBy(fit => fit.PassedOver is not null).ThenByDescending(fit => fit.Evidence - (LeadPerState * fit.Shape.K)).First();

    public void Run()
    {
        var levels = new LevelChoice(fitter, settings.LevelCount, settings.Exposure, progress);
        Warnings.AddRange(levels.Warnings);
        Candidate flat = levels.Best;
        int n = flat.Shape.N;
        Tried.AddRange(levels.Tried);
        if (n == 1)
        {
            return;
        }

        if (settings.RateModel == RateModel.PerTrace)
        {
            Tried.ForEach(fit => fit.PassedOver ??= "Its rates are shared; it served to choose the levels.");
            Add(flat.Fit.Estimate.As(flat.Shape with { PerTrace = true }));
        }

        Vary(1, n);
        StateStarts? starts = null;
        for (int k = 2; k <= settings.MaxStateCount && (k <= settings.MinStateCount || Best.Shape.K >= k - 1); k++)
        {
            progress?.Invoke($"Fitting {k} states");
            starts ??= new(fitter.Sweeper, flat.Fit, settings.ToScan());
            Grow(BestOf(k - 1, n), starts, fromData: true);
            if (k > 2 && Revisit(BestOf(k - 1, n), BestOf(k, n).Fit))
            {
                Grow(BestOf(k - 1, n), starts, fromData: false);
            }
        }

        // The largest model has had no larger one to learn from.
        if (Best.Shape.K == settings.MaxStateCount && Best.Shape.K > 2)
        {
            progress?.Invoke($"Refining {Best.Shape.K} states");
            Revisit(Best, new Ascent(Larger(Best, starts!, fromData: false)[0], false).Climb(fitter.Sweeper, 1, 0));
            Vary(settings.MaxStateCount, n);
        }

        // With the noise now fitted, some traces may suit other states; and a fresh start frees those that their own rates hold.
        if (Best is { Shape: { PerTrace: true, K: > 1 } } held)
        {
            Add(held.Fit.Estimate);
            Add(Estimate.Start(held.Shape, held.Noise, held.Fit.Pass.Counts));
        }

        Candidate best = Best;
        if (settings.Exposure == Exposure.Auto && (best.Shape.K > 1 || best.Shape.PerTrace))
        {
            progress?.Invoke("Checking the exposure");
            Keep(fitter.Climb(best.Fit.Estimate with { Noise = best.Noise with { Averaged = !best.Noise.Averaged } }, true));
        }
    }

    /// <summary>The same states with no switching, to tell static disorder from dynamic.</summary>
    public Candidate WithoutSwitching(Candidate fit)
    {
        ChainShape shape = fit.Shape with { Switching = SwitchingModel.None };
        return Find(shape, fit.Noise) ?? new(fitter.Polish(fit.Fit.Estimate.As(shape)));
    }

    private Candidate BestOf(int k, int n) =>
        Tried.Where(fit => fit.Shape.K == k && fit.Shape.N == n).OrderBy(fit => fit.PassedOver is not null).ThenByDescending(fit => fit.Evidence).First();

    private Candidate? Find(ChainShape shape, NoiseModel noise) =>
        Tried.Find(fit => (fit.Shape.K, fit.Shape.N, fit.Shape.Switching, fit.Shape.PerTrace, fit.Noise.Averaged) == (shape.K, shape.N, shape.Switching, shape.PerTrace, noise.Averaged));

    private void Add(Estimate start) => Keep(fitter.Polish(start));

    /// <summary>Lists a fit, unless the same model already has a better one.</summary>
    private void Keep(Ascent ascent)
    {
        var fit = new Candidate(ascent);
        fit.PassedOver = fit.StateDoubt;
        Candidate? old = Find(fit.Shape, fit.Noise);
        if (old is null || (old.StateDoubt is null == fit.StateDoubt is null ? fit.Evidence > old.Evidence : fit.StateDoubt is null))
        {
            Tried.Remove(old!);
            Tried.Add(fit);
        }
    }

    private Estimate[] Larger(Candidate smaller, StateStarts starts, bool fromData)
    {
        ChainShape shape = fitter.Shape(smaller.Shape.K + 1, smaller.Shape.N, settings.Switching == SwitchingModel.Auto ? SwitchingModel.Shared : settings.Switching, smaller.Shape.PerTrace);
        IEnumerable<Estimate> others = fromData ? starts.FromData(shape, smaller.Noise, settings.Restarts) : [];
        return fitter.Screen(smaller.Noise, [.. StateStarts.Splits(smaller.Fit, shape), .. starts.Births(smaller.Fit, shape), .. others]);
    }

    /// <summary>Fits one state more. If the best start ends in an artefact, the second best gets its turn.</summary>
    private void Grow(Candidate smaller, StateStarts starts, bool fromData)
    {
        (int k, int n) = (smaller.Shape.K + 1, smaller.Shape.N);
        foreach (Estimate finalist in Larger(smaller, starts, fromData))
        {
            Add(finalist);
            if (BestOf(k, n).StateDoubt is null)
            {
                break;
            }
        }

        Vary(k, n);
    }

    private void Vary(int k, int n)
    {
        for (Candidate? last = null, best; (best = BestOf(k, n)) != last; last = best)
        {
            List<ChainShape> shapes = [];
            if (settings.RateModel == RateModel.Auto && fitter.Sweeper.Data.Count > 1)
            {
                shapes.Add(best.Shape with { PerTrace = !best.Shape.PerTrace });
            }

            if (settings.Switching == SwitchingModel.Auto && k > 1)
            {
                shapes.AddRange(new[] { SwitchingModel.Shared, SwitchingModel.ByLevel, SwitchingModel.None }.Select(switching => best.Shape with { Switching = switching }));
            }

            foreach (ChainShape shape in shapes.Where(shape => Find(shape, best.Noise) is null))
            {
                progress?.Invoke($"Fitting {k} state(s): {shape.Switching} switching, {(shape.PerTrace ? "PerTrace" : "Shared")} rates");
                Add(best.Fit.Estimate.As(shape));
            }
        }
    }

    /// <summary>The larger model may have found states that make a better smaller one. Says whether it had.</summary>
    private bool Revisit(Candidate smaller, Ascent larger)
    {
        Estimate found = fitter.Screen(smaller.Noise, StateStarts.Drops(larger, smaller.Shape))[0];
        Ascent[] both = [new(found, false), new(smaller.Fit.Estimate, false)];
        Ascent.Climb(fitter.Sweeper, both, 1, 0);
        if (both[0].StateDoubt is null && both[0].ChargedBound > both[1].ChargedBound + 0.1)
        {
            Add(found);
        }

        return BestOf(smaller.Shape.K, smaller.Shape.N).Evidence > smaller.Evidence + 1;
    }
}

using VbDcmm.Ensemble.Model;
using VbDcmm.Filtering;

namespace VbDcmm.Ensemble.Search;

/// <summary>Chooses the number of levels and the exposure, with one state.</summary>
internal sealed class LevelChoice
{
    public LevelChoice(ModelFitter fitter, IReadOnlyList<int> levelCounts, Exposure exposure, Action<string>? progress)
    {
        Candidate? smaller = null, single = null;
        for (int n = 1, misses = 0; n <= levelCounts.Max() && misses < 2; n++)
        {
            progress?.Invoke($"Fitting {n} level(s)");
            List<Candidate> fits = [new(fitter.FitLevels(n, exposure == Exposure.Averaged || (exposure == Exposure.Auto && n > 1), smaller?.Noise))];
            if (exposure == Exposure.Auto && n > 1)
            {
                fits.Add(new(fitter.Climb(fits[0].Fit.Estimate with { Noise = fits[0].Noise with { Averaged = false } }, true)));
            }

            smaller = fits.MaxBy(fit => fit.Evidence)!;
            single ??= smaller;
            if (levelCounts.Contains(n))
            {
                fits.ForEach(fit => fit.PassedOver = n > levelCounts.Min() ? smaller.LevelDoubt ?? fit.LevelDoubt : null);
                Tried.AddRange(fits);
                misses = Best.Shape.N == n ? 0 : misses + 1;
            }
        }

        if (Best.Shape.N > 1 && single!.Evidence >= Best.Evidence)
        {
            Tried.Insert(0, single);
            Warnings.Add("One level explains the signal as well as more, so the fit has one level and no transitions.");
        }
        else if (Best.Shape.N > 1)
        {
            SetFlawsAside(fitter);
        }

        if (Best.LevelDoubt is { } doubt)
        {
            Warnings.Add($"{doubt} The signal may have fewer than {Best.Shape.N} levels: give -LevelCount a range, such as 1..{Best.Shape.N}.");
        }
    }

    public List<Candidate> Tried { get; } = [];

    public List<string> Warnings { get; } = [];

    public Candidate Best => Tried.Where(fit => fit.PassedOver is null).MaxBy(fit => fit.Evidence)!;

    /// <summary>Each flaw hides others, hence the rounds. Every model is then fitted again, so that all see the same frames.</summary>
    private void SetFlawsAside(ModelFitter fitter)
    {
        Candidate before = Best;
        Ascent best = before.Fit;
        for (int round = 0; round < 2; round++)
        {
            best = LevelGaps.Reopen(best.Estimate.Noise, best.Pass.Noise!) is { } reopened ? fitter.Climb(best.Estimate with { Noise = reopened }, true) : best;
            best = round == 0 && Drift.Remove(fitter.Sweeper, best.Estimate.Noise) ? fitter.Climb(best.Estimate, true) : best;
            best = StrayFrames.Discount(fitter.Sweeper, best) ? fitter.Climb(best.Estimate, true) : best;
            if (best == before.Fit)
            {
                return;
            }
        }

        for (int index = 0; index < Tried.Count; index++)
        {
            Candidate old = Tried[index];
            Estimate start = old.Shape.N == before.Shape.N ? best.Estimate with { Noise = best.Estimate.Noise with { Averaged = old.Noise.Averaged } } : old.Fit.Estimate;
            Tried[index] = new(old == before ? best : fitter.Climb(start, true)) { PassedOver = old.PassedOver };
        }
    }
}

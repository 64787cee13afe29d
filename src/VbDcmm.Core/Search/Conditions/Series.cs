using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Search.Conditions;

/// <summary>One condition of a comparison.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Own">Its fit by itself, which gives its states and shows where its levels lie.</param>
/// <param name="Overall">Its part of the fit that it shares with the conditions that have its levels.</param>
/// <param name="Levels">As that fit numbers them.</param>
internal sealed record ComparedCondition(string? Name, EnsembleFit Own, OverallFit Overall, IReadOnlyList<double> Levels)
{
    /// <summary>The condition whose levels it was given, if it does not show them all itself.</summary>
    public EnsembleFit? Lender { get; init; }

    /// <summary>
    /// Whether a quantity is worth a ratio. A level that hardly shows may have many visits that are too brief to see, so its rates
    /// have no limit.
    /// </summary>
    public bool Measures(Quantity quantity)
    {
        bool hardlyShows = Lender is not null && new LevelMatch(Levels, Own.Levels).HasAllOwn;
        bool visitsAreSeen = quantity.IsDetermined && !Overall.Table.Quantities.Any(rate => rate.Key.Kind == QuantityKind.Transition && rate.IsTooFast);
        return quantity.Key.Kind != QuantityKind.Transition || !hardlyShows || visitsAreSeen;
    }

    /// <summary>What its rates are per.</summary>
    public string TimeUnit => Own.Members[0].Recording.IsTimed ? "s" : Overall.Reading.StepName;
}

/// <summary>Makes the measurement of some recordings of one kind, with so many levels.</summary>
internal delegate IMeasurement Measure(IEnumerable<IRecording> recordings, int levelCount, InstrumentOptions options, bool atEquilibrium);

/// <summary>Finds the conditions that have the reference's levels, and fits them together. Any other is fitted alone.</summary>
internal sealed class Series(Measure measure, Workers workers)
{
    /// <param name="conditions">Each with its fit by itself.</param>
    /// <param name="reference">The place of the one that the others are compared with.</param>
    /// <returns>For each; null if it has one level, and can borrow none.</returns>
    public ComparedCondition?[] Fit(IReadOnlyList<(string? Name, EnsembleFit Fit)> conditions, int reference)
    {
        EnsembleFit lender = LenderOf(conditions[reference].Fit, conditions.Select(condition => condition.Fit));

        // In an order of their own, so that no number depends on that of the input.
        (string? Name, EnsembleFit Fit)[] alike =
            [.. conditions.Where(condition => Covers(lender, condition.Fit)).OrderBy(condition => condition.Name, StringComparer.Ordinal)];
        ComparedCondition[] together = alike.Length == 0 ? [] : Together(alike, lender);
        if (!together.All(KeepsMean))
        {
            together = Together([.. alike.Where((_, place) => KeepsMean(together[place]))], lender);
        }

        return
        [
            .. conditions.Select(condition => Array.Find(together, fitted => fitted.Name == condition.Name)
                ?? (condition.Fit.LevelCount > 1 ? Together([condition], condition.Fit)[0] : null)),
        ];
    }

    /// <summary>The condition that shows the reference's levels best. Blur draws levels together, so of blurred ones it is the widest.</summary>
    private static EnsembleFit LenderOf(EnsembleFit reference, IEnumerable<EnsembleFit> fits) => fits
        .Where(fit => Covers(fit, reference))
        .OrderByDescending(fit => (ShowsLevels(fit), fit.LevelCount, ShowsLevels(fit) && ReferenceEquals(fit, reference), fit.Levels[^1] - fit.Levels[0]))
        .FirstOrDefault(reference);

    /// <summary>Whether a condition's levels are among another's, or may be those, blurred.</summary>
    private static bool Covers(EnsembleFit lender, EnsembleFit fit)
    {
        var match = new LevelMatch(lender.Levels, fit.Levels);
        return lender.LevelCount > 1 && fit.LevelCount <= lender.LevelCount && (match.HasAllOwn || (!ShowsLevels(fit) && match.SpansOwn));
    }

    /// <summary>Whether the levels stand apart in the signal. If not, their places rest on the model.</summary>
    private static bool ShowsLevels(EnsembleFit fit) => fit.LevelCount > 1 && (fit.Resolution is not null || fit.Histograms?.Peaks.Length >= fit.LevelCount);

    /// <summary>
    /// Whether the time that a condition with one peak spends on the borrowed levels puts their mean at that peak. If not, its molecules
    /// have moved a level there, which is then no level of the lender's.
    /// </summary>
    private static bool KeepsMean(ComparedCondition condition)
    {
        double mean = condition.Overall.Table.Quantities.Where(time => time.Key.Kind == QuantityKind.Occupancy)
            .Sum(time => time.Estimate.Value * condition.Levels[time.Key.Level!.Value]);
        double gap = (condition.Levels[^1] - condition.Levels[0]) / (condition.Levels.Count - 1);
        return condition.Own.Levels is not [double peak] || Math.Abs(mean - peak) < LevelMatch.SameShare * gap;
    }

    private static bool KeepsLevels(EnsembleFit fit, OverallFit overall, EnsembleFit lender) =>
        fit.LevelCount == lender.LevelCount && (overall.HasOwnLevels || new LevelMatch(lender.Levels, fit.Levels).IsWhole);

    /// <summary>What the user set for the lender. A bin holds only if one was set for all, and then the longest does.</summary>
    private static InstrumentOptions OptionsOf(EnsembleFit[] fits, EnsembleFit lender) => lender.Settings.ToInstrument() with
    {
        Resolution = fits.All(fit => fit.Settings.Resolution is not null) ? fits.Max(fit => fit.Settings.Resolution) : null,
    };

    private ComparedCondition[] Together((string? Name, EnsembleFit Fit)[] conditions, EnsembleFit lender)
    {
        EnsembleFit[] fits = Array.ConvertAll(conditions, condition => condition.Fit);
        bool atEquilibrium = fits.SelectMany(fit => fit.Models).All(model => !model.Chosen || model.StartsAtEquilibrium);
        IMeasurement data = measure(
            fits.SelectMany(fit => fit.Members, (_, member) => member.Recording), lender.LevelCount, OptionsOf(fits, lender), atEquilibrium);
        var places = new Dictionary<IRecording, int>(
            fits.SelectMany((fit, place) => fit.Members.Select(member => member.Recording).Distinct<IRecording>(ReferenceEqualityComparer.Instance)
                .Select(recording => KeyValuePair.Create(recording, place))),
            ReferenceEqualityComparer.Instance);
        var series = new SeriesFit(data, recording => places[recording], atEquilibrium, workers);
        IEnumerable<int> mayMove =
            Enumerable.Range(0, fits.Length).Where(place => !ReferenceEquals(fits[place], lender) && fits[place].LevelCount == lender.LevelCount);
        return
        [
            .. conditions.Zip(series.Run(mayMove), (own, overall) => KeepsLevels(own.Fit, overall, lender)
                ? new ComparedCondition(own.Name, own.Fit, overall, own.Fit.Levels)
                : new ComparedCondition(own.Name, own.Fit, overall, lender.Levels) { Lender = lender }),
        ];
    }
}

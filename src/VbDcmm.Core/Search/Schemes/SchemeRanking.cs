using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>Orders fits to the same recordings by their evidence.</summary>
internal static class SchemeRanking
{
    /// <summary>
    /// Schemes within this many nats tie: odds under 20 to 1. Equivalent schemes, which have the same likelihood, differ by a nat
    /// or two through their priors alone.
    /// </summary>
    public const double TieMargin = 3;

    // Fits with as many parameters whose ln L is this close are the same model in other words, whatever their priors say.
    private const double SameLikelihood = 0.25;

    public static SchemeFit[] Rank(IEnumerable<SchemeFit> fits)
    {
        static double Score(SchemeFit fit) => double.IsNaN(fit.Evidence) ? fit.LogLikelihood : fit.Evidence;
        SchemeFit[] ordered = [.. WithDistinctNames(fits).OrderByDescending(Score)];
        return [.. ordered.Select((fit, place) => fit with
        {
            Rank = place + 1,
            EvidenceGap = ordered[0].Evidence - fit.Evidence,
            Tied = place == 0 ? ordered.Skip(1).Any(other => Tie(fit, other)) : Tie(fit, ordered[0]),
            TiesWith = new([.. ordered.Where((other, otherPlace) => otherPlace != place && Tie(fit, other)).Select(other => other.Name)]),
        })];
    }

    private static bool Tie(SchemeFit one, SchemeFit other) => Math.Abs(one.Evidence - other.Evidence) < TieMargin
        || (one.FreeCount == other.FreeCount && Math.Abs(one.LogLikelihood - other.LogLikelihood) < SameLikelihood
            && !double.IsNaN(one.Evidence));

    private static IEnumerable<SchemeFit> WithDistinctNames(IEnumerable<SchemeFit> fits)
    {
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (SchemeFit fit in fits)
        {
            string name = fit.Name;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = Invariant($"{fit.Name} #{copy}");
            }

            yield return name == fit.Name ? fit : fit with
            {
                Scheme = fit.Scheme with { Name = name },
                Checks = new([.. fit.Checks.Select(check => check with { Name = name })]),
            };
        }
    }
}

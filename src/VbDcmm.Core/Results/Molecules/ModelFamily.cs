using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>The fits of one trace for each K. Each of them lists all, so the list is set once they exist.</summary>
internal sealed class ModelFamily
{
    /// <summary>Odds under e to 1 are no evidence (Kass and Raftery, 1995). With two levels, under 2% of one-state traces gain more.</summary>
    public const double LeastGain = 1;

    public ValueList<DcmmFit>? Models { get; private set; }

    /// <summary>
    /// Links the fits to one another, and gives them their evidence gain. States are then accepted one at a time, while models with more
    /// gain over <see cref="LeastGain"/>. Returns the largest G among the models with no more states than were accepted.
    /// </summary>
    /// <param name="fits">By rising size.</param>
    /// <param name="beatsChance">A further test of each state, given the best fit so far, the states accepted, and the gain from more.</param>
    public static DcmmFit Choose(IReadOnlyList<DcmmFit> fits, Func<DcmmFit, int, double, bool>? beatsChance = null)
    {
        double? gain = null;

        // On one level all states are alike, so ln K! counts labellings that do not differ, and no K has anything to gain.
        bool oneLevel = fits.All(fit => fit.Filtered.LevelCount == 1);
        for (int i = 1; i < fits.Count && fits[0].ModelSize == 1; i++)
        {
            double own = fits[i].Evidence - fits[0].Evidence;
            gain = Math.Max(gain ?? double.NegativeInfinity, oneLevel ? Math.Min(own, 0) : own);
        }

        DcmmFit[] linked = Link(fits.Select(fit => fit with { EvidenceGain = gain }));
        if (oneLevel)
        {
            return linked[0];
        }

        DcmmFit largest = Best(linked, int.MaxValue);
        for (int accepted = linked[0].ModelSize; accepted < largest.StateCount; accepted++)
        {
            DcmmFit smaller = Best(linked, accepted);
            double lead = largest.Evidence - smaller.Evidence;
            if (lead <= LeastGain || beatsChance?.Invoke(smaller, accepted, lead) == false)
            {
                return smaller;
            }
        }

        return largest;
    }

    /// <summary>The largest G among the models that visit at most so many states. A tie within rounding goes to the smaller model.</summary>
    public static DcmmFit Best(ReadOnlySpan<DcmmFit> models, int mostStates)
    {
        DcmmFit best = models[0];
        foreach (DcmmFit model in models)
        {
            best = model.StateCount <= mostStates && model.Evidence > best.Evidence + 1e-6 ? model : best;
        }

        return best;
    }

    public static DcmmFit[] Link(IEnumerable<DcmmFit> fits)
    {
        var family = new ModelFamily();
        DcmmFit[] all = [.. fits], linked = [.. all.Select(fit => fit with { Family = all.Length > 1 ? family : null })];
        family.Models = new(linked, "models");
        return linked;
    }
}

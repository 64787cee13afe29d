using VbDcmm.Traces;

namespace VbDcmm.Evidence;

/// <summary>The fits of one trace for each K. Each of them lists all, so the list is set once they exist.</summary>
internal sealed class ModelFamily
{
    public ValueList<DcmmFit>? Models { get; private set; }

    /// <summary>Links the fits to one another, gives them their evidence gain, and returns the one with the largest G.</summary>
    public static DcmmFit Choose(IReadOnlyList<DcmmFit> fits)
    {
        double? one = fits.FirstOrDefault(fit => fit.ModelSize == 1)?.Evidence;
        double? gain = fits.Where(fit => fit.ModelSize > 1).Max(fit => (double?)fit.Evidence) - one;

        // On one level all states are alike, so ln K! counts labellings that do not differ, and no K has anything to gain.
        if (fits.All(fit => fit.Filtered.LevelCount == 1))
        {
            return Link(fits.Select(fit => fit with { EvidenceGain = gain > 0 ? 0 : gain }))[0];
        }

        DcmmFit[] linked = Link(fits.Select(fit => fit with { EvidenceGain = gain }));

        // A tie within rounding goes to the smaller model.
        return linked.Aggregate((best, fit) => fit.Evidence > best.Evidence + 1e-6 ? fit : best);
    }

    public static DcmmFit[] Link(IEnumerable<DcmmFit> fits)
    {
        var family = new ModelFamily();
        DcmmFit[] all = [.. fits], linked = [.. all.Select(fit => fit with { Family = all.Length > 1 ? family : null })];
        family.Models = new(linked, "models");
        return linked;
    }
}

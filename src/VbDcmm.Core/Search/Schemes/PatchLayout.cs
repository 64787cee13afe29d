using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>Where a channel's scheme lies on the levels of its recordings, which rise with the signal whichever way the channel opens.</summary>
/// <param name="Scheme">With its levels in the recordings' order.</param>
/// <param name="FirstShown">The level of all the channels together, from 0, that is the recordings' lowest.</param>
/// <param name="Warnings">What was assumed.</param>
internal sealed partial record PatchLayout(KineticScheme Scheme, int FirstShown, string[] Warnings)
{
    // The steps between the levels of like channels differ by less than this share.
    private const double LikeSteps = 0.25;

    public static PatchLayout Of(KineticScheme scheme, IMeasurement data, SchemeSettings settings)
    {
        if (!settings.MayTurnScheme || data.ShutSide is not { } side)
        {
            return new(scheme, 0, []);
        }

        int shown = data.Instrument.LevelCount, all = SchemeSettings.LevelCountOf(scheme, settings.ChannelCount);
        Setting.Require(
            settings.ShutLevel is null or 1 || settings.ShutLevel == shown || settings.ShutLevel == all,
            nameof(settings.ShutLevel),
            Invariant($"1 if the lowest signal is shut, or {all} if the highest is"));
        side = settings.ShutLevel is int given ? new(IsTop: given > 1, side.IsAtZero && side.IsTop == given > 1, IsChannel: true) : side;
        bool? opensUp = OpensUp(scheme) ?? (settings.ShutLevel is not null || settings.ChannelCount > 1 ? true : null);

        // Whoever puts the open nodes on level 1 has seen which way the current goes, so only a level at zero overrules that.
        bool turns = opensUp == true
            ? side.IsTop && (side.IsChannel || settings.ChannelCount > 1)
            : opensUp == false && !side.IsTop && side.IsChannel && (side.IsAtZero || settings.ShutLevel is not null);
        KineticScheme turned = turns ? scheme with { NodeLevels = new([.. scheme.NodeLevels.Select(level => scheme.LevelCount + 1 - level)]) } : scheme;
        List<string> warnings = [];
        if (turns && !side.IsAtZero && settings.ShutLevel is null)
        {
            warnings.Add("No level is at zero. The highest, which is nearest, was taken as shut. If the lowest is shut, give -ShutLevel 1.");
        }
        else if (opensUp is null && side is { IsTop: true, IsChannel: true })
        {
            warnings.Add(Invariant($"The current is inward, so level 1 is open. If the scheme's level 1 is shut, give -ShutLevel {all}."));
        }

        int first = shown >= all ? 0 : side.IsAtZero || scheme.LevelCount > 2 ? (side.IsTop ? all - shown : 0) : Likeliest(data, settings.ChannelCount);
        return new(turned, first, [.. warnings, .. settings.ChannelCount > 1 ? Doubts(data, turned, first, all) : []]);
    }

    /// <summary>By the nodes' names: whether the shut ones are on level 1, or the open ones. Null if the names do not say.</summary>
    private static bool? OpensUp(KineticScheme scheme)
    {
        IEnumerable<string> On(int level) => scheme.Nodes.Where((_, node) => scheme.NodeLevels[node] == level);
        bool Opens(int from, int to) => On(to).All(OpenName().IsMatch) && !On(from).Any(OpenName().IsMatch);
        return Opens(1, scheme.LevelCount) ? true : Opens(scheme.LevelCount, 1) ? false : null;
    }

    /// <summary>The first level at which the time on each fits a binomial distribution best.</summary>
    private static int Likeliest(IMeasurement data, int channelCount)
    {
        double[] shares = data.OneState.ChainAt(VariableSet.Empty).First;
        double mean = shares.Select((share, level) => share * level).Sum();
        return Enumerable.Range(0, channelCount + 2 - shares.Length)
            .MaxBy(first => shares.Select((share, level) => share * Binomial.PMFLn((first + mean) / channelCount, channelCount, first + level)).Sum());
    }

    private static IEnumerable<string> Doubts(IMeasurement data, KineticScheme scheme, int first, int all)
    {
        double[] levels = data.Read(data.OneState).Levels, steps = [.. levels.Zip(levels.Skip(1), (low, high) => high - low)];
        if (levels.Length < all)
        {
            (int below, int above) = (first, all - first - levels.Length);
            yield return Invariant($"The record shows {levels.Length} of the {all} levels. {below} were taken to lie below them, and {above} above. ")
                + "The rates rest on -ChannelCount being right.";
        }

        if (scheme.LevelCount == 2 && steps.Max() > (1 + LikeSteps) * steps.Min())
        {
            yield return "Its levels are not evenly spaced, as those of like channels are. Give their values with -Level.";
        }
    }

    /// <summary>O, O2, Open, A2O and AR*.</summary>
    [GeneratedRegex(@"^(?:[Oo][\d_'.]*|(?i:open).*|(?:A\d*)?O[A-Za-z]?\d*|.*\*.*)$")]
    private static partial Regex OpenName();
}

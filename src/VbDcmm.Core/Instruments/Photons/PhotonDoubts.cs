using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Photons;

/// <summary>What may be wrong with a fit to photons, although it fits.</summary>
internal static class PhotonDoubts
{
    /// <summary>Beyond these stoichiometries a burst lacks a dye, whether or not it has been corrected.</summary>
    public const double AcceptorOnly = 0.15, DonorOnly = 0.9;

    /// <summary>Fewer such bursts than this share are the tail of the others.</summary>
    public const double NotableShare = 0.03;

    /// <summary>An acceptor that is dark for less of the time is not worth a word.</summary>
    public const double NotableDarkShare = 0.005;

    /// <summary>If a level is left in fewer bursts than this share, the bursts that hold two molecules are about as many.</summary>
    public const double RareExit = 0.1;

    /// <summary>Transitions for each photon: with more, neighbouring photons' colours are nearly independent, as on a level.</summary>
    public const double FastestJumps = 1;

    public static double ShareLackingDye(IReadOnlyList<PhotonStream> molecules) =>
        molecules.Average(molecule => molecule.Stoichiometry is < AcceptorOnly or > DonorOnly ? 1 : 0);

    public static IEnumerable<string> Of(IReadOnlyList<PhotonStream> molecules, Fit fit, PhotonLevels levels)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        double lacking = ShareLackingDye(molecules);
        if (lacking > NotableShare)
        {
            yield return Invariant($"{100 * lacking:F0}% of the molecules lack a dye, which looks like a level. ")
                + "Choose among them by Stoichiometry, or give Find-PhotonBurst -DualChannel.";
        }

        if (instrument.Colours.Blinks && Blinking.At(fit.Posterior.Pass.Values[0]) is { DarkShare: >= NotableDarkShare } blinks)
        {
            yield return $"The acceptor is dark for {Words.Percent(blinks.DarkShare)} of the time, for {Words.Number(1 / blinks.OnRate, 2)} "
                + $"{(molecules[0].TickTime is null ? "ticks" : "s")} at a time. The fit allows for that, and gives those photons no level.";
        }

        if (instrument.Bias is { } bias)
        {
            yield return $"The levels differ in brightness ({string.Join(" to ", bias.Brightness.Select(own => Words.Number(own, 2)))}), "
                + "and the levels and rates allow for that. A wrong background would look the same.";
        }

        if (molecules[0].TickTime is null)
        {
            yield return "There is no tick time, so a frame in these results is one tick. Give -TickTime on import.";
        }

        if (instrument.SharedCorrections is null)
        {
            yield return "The molecules have different corrections, so the ensemble's levels are given uncorrected. Fit each set by itself.";
        }

        if (instrument.LevelCount > 1 && !levels.IsResolved(fit))
        {
            yield return Invariant($"The {instrument.LevelCount} levels are not all resolved. There may be fewer: leave out -LevelCount.");
        }

        double duration = instrument.Recordings.Average(recording => recording.Duration);
        int[] lasting = [.. Enumerable.Range(1, instrument.LevelCount).Where(level => ExitRate(fit, level - 1) * duration < RareExit)];
        if (instrument.LevelCount > 1 && !levels.AreLong && lasting.Length > 0)
        {
            yield return $"Level(s) {string.Join(", ", lasting)} far outlast a burst. Take their rates as upper limits: "
                + "two molecules at once, or a dye that bleaches, look like a transition too.";
        }

        if (JumpRates(fit) is [_, _, ..] ofStates && ofStates.Max() * instrument.Resolution > FastestJumps)
        {
            yield return "A state jumps about as fast as the photons come, so it may be a level between the others instead. Try more levels.";
        }
    }

    /// <summary>For each state, how often it changes level.</summary>
    private static double[] JumpRates(Fit fit)
    {
        Chain chain = fit.ChainAt(VariableSet.Empty);
        return
        [
            .. from node in Enumerable.Range(0, chain.Size)
               group node by fit.Model.Kinetics.Nodes[node].State into state
               where state.Count() > 1
               select Equilibrium.JumpRate([.. chain.Reordered([.. state]).Generator.Select(rate => Math.Max(0, rate))], state.Count()),
        ];
    }

    /// <summary>The mean over the states, as molecules start in them.</summary>
    private static double ExitRate(Fit fit, int level)
    {
        Chain chain = fit.ChainAt(VariableSet.Empty);
        IReadOnlyList<Node> nodes = fit.Model.Kinetics.Nodes;
        int[] own = [.. Enumerable.Range(0, chain.Size).Where(node => nodes[node].Level == level)];
        double Exit(int from) =>
            Enumerable.Range(0, chain.Size).Sum(to => nodes[to].Level == level ? 0 : chain.Generator[(from * chain.Size) + to]);
        return own.Sum(node => chain.First[node] * Exit(node)) / own.Sum(node => chain.First[node]);
    }
}

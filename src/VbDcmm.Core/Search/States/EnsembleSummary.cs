using VbDcmm.Results;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>An ensemble's verdict in words.</summary>
internal static class EnsembleSummary
{
    /// <param name="fit">Complete but for its summary.</param>
    /// <param name="continuumLeads">Whether a continuum of rates clearly beats its states.</param>
    /// <param name="finerLevels">Whether a further level has more evidence, without being resolved.</param>
    public static string Of(EnsembleFit fit, bool continuumLeads, bool finerLevels)
    {
        string?[] sentences =
        [
            fit.Verdict == DisorderVerdict.Undecided ? $"Undecided. {fit.Reason}" : continuumLeads ? ByContinuum(fit) : ByStates(fit),
            continuumLeads ? Continuum(fit) : null,
            SubStates(fit),
            Unmeasured(fit) is [_, ..] fast && fit.StateCount > 1
                ? $"State {string.Join(" and state ", fast)} may be only a shifted level: the jumps are too fast to measure."
                : null,
            fit is { StateCount: > 1, StateCountSupport: double share }
                ? Invariant($"Of resamples of the molecules, {100 * share:F0}% choose {fit.StateCount} states.")
                : null,
            finerLevels && fit.Verdict != DisorderVerdict.Undecided ? "The levels have finer structure, which is not resolved into further levels." : null,
        ];
        return string.Join(" ", sentences.OfType<string>());
    }

    private static int[] Unmeasured(EnsembleFit fit) =>
    [
        .. fit.Kinetics.Quantities.Where(rate => rate is { IsTooFast: true, Key.Kind: QuantityKind.Transition }).Select(rate => rate.Key.State + 1).Distinct(),
    ];

    private static string ByStates(EnsembleFit fit)
    {
        int slow = fit.SlowState.Where((_, state) => !Unmeasured(fit).Contains(state + 1)).Distinct().Count();
        bool ChangesSlowState(IEnumerable<double> occupancy) =>
            occupancy.Zip(fit.SlowState).Where(state => state.First > 0).DistinctBy(state => state.Second).Count() > 1;
        int switching = fit.Fits.Count(member => ChangesSlowState(member.Occupancy)) + fit.Bursts.Count(burst => burst.SwitchCount > 0);
        string kind = slow < fit.StateCount ? "slow states" : "states";
        return fit.Verdict switch
        {
            DisorderVerdict.NoDisorder when fit.LevelCount == 1 => "No disorder: the signal stays on one level.",
            DisorderVerdict.NoDisorder => "No disorder: one set of rates explains every molecule.",
            DisorderVerdict.Static when slow <= 1 =>
                Invariant($"Static disorder: rates scatter by {100 * fit.RateSpread.Max():F0}% from molecule to molecule."),
            DisorderVerdict.Static =>
                Invariant($"Static disorder: molecules fall into at least {slow} {kind}, and there is no clear evidence that any switches."),
            DisorderVerdict.Dynamic =>
                Invariant($"Dynamic disorder: molecules switch among at least {slow} {kind}; {switching} of {fit.TraceCount} traces show a switch."),
            _ => "Flicker: the dwells are not exponential, but no state outlasts them.",
        };
    }

    private static string ByContinuum(EnsembleFit fit) => fit.Verdict switch
    {
        DisorderVerdict.Static => "Static disorder: each molecule keeps its own rates.",
        DisorderVerdict.Dynamic => "Dynamic disorder: the rates wander smoothly.",
        _ => "Flicker: the rates wander, but within single dwells.",
    };

    private static string Continuum(EnsembleFit fit)
    {
        string time = fit.Verdict == DisorderVerdict.Static ? "" : Invariant($" and a time of {fit.ContinuumTime:G3} {(fit.FrameTime is null ? "frames" : "s")}");
        return Invariant($"A continuum of rates, with a spread of {fit.ContinuumSpread:F2} in ln(rate){time}, leads by {fit.ContinuumGain:F0} nats")
            + (fit.StateCount > 1 ? Invariant($"; the {fit.StateCount} states only sample it.") : ".");
    }

    private static string? SubStates(EnsembleFit fit)
    {
        string[] groups =
        [
            .. Enumerable.Range(1, fit.StateCount).GroupBy(state => fit.SlowState[state - 1]).Where(group => group.Count() > 1)
                .Select(group => Invariant($"{string.Join(", ", group.SkipLast(1))} and {group.Last()}")),
        ];
        return groups.Length == 0
            ? null
            : $"States {string.Join(", and also ", groups)} are fast sub-states: they exchange faster than they jump, or within a few frames.";
    }
}

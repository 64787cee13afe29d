using VbDcmm.Kinetics;
using VbDcmm.Results;
using static System.FormattableString;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Search.States;

/// <summary>An ensemble's answer in words. The summary, the prompt and the report all read it.</summary>
/// <param name="Headline">The verdict.</param>
/// <param name="Overall">The overall rates; null if there are none.</param>
/// <param name="Molecules">Whether and how much they differ; null if that is not known.</param>
/// <param name="States">A sentence for each state that lasts, if there are several.</param>
/// <param name="Notes">On sub-states, the continuum, and how firm the count of states is.</param>
internal sealed record Finding(string Headline, string? Overall, string? Molecules, string[] States, string[] Notes)
{
    /// <summary>A state is nearly still if it jumps less than this share as often as the molecules do overall.</summary>
    public const double StillShare = 0.25;

    // A state that is nearly still rests on a level that has this share of its time.
    private const double RestingShare = 0.9;

    // With this many times the jumps that the overall rates give, those describe bursts.
    private const double BurstFactor = 3;

    // More rates than these are left to the table.
    private const int MostRatesInWords = 6;

    public IEnumerable<string> Sentences => new[] { Headline, Overall, Molecules }.OfType<string>().Concat(States).Concat(Notes);

    /// <summary>An ensemble from an older result file has only the summary that was saved.</summary>
    public static Finding Of(EnsembleFit fit) => fit.SavedSummary is { } saved ? new(saved, null, null, [], []) : new(
        HeadlineOf(fit),
        fit.LevelCount > 1 ? $"Overall rates: {RatesOf(fit, fit.Overall!, state: 0)}.{OpenShareOf(fit)}" : null,
        MoleculesOf(fit),
        fit.StateCount > 1 ? [.. Enumerable.Range(0, fit.StateCount).Select(state => StateOf(fit, state))] : [],
        [.. NotesOf(fit)]);

    private static string HeadlineOf(EnsembleFit fit) => fit.Verdict switch
    {
        DisorderVerdict.Undecided => $"Undecided. {fit.Reason}",
        DisorderVerdict.NoDisorder when fit.LevelCount == 1 => "No disorder: the signal stays on one level.",
        DisorderVerdict.NoDisorder => "No disorder: one set of rates explains every molecule.",
        DisorderVerdict.Flicker when fit.ShutLevel is not null => "Flicker: the channel has several shut or open times, in one mode of gating.",
        DisorderVerdict.Flicker => "Flicker: the dwells are not exponential, but no state outlasts them.",
        DisorderVerdict.Static when fit.StateCount == 1 || fit.ContinuumLeads => "Static disorder: each molecule keeps its own rates.",
        DisorderVerdict.Static =>
            Invariant($"Static disorder: molecules fall into at least {fit.StateCount} states, and there is no clear evidence that any switches."),
        _ when fit.ContinuumLeads => "Dynamic disorder: the rates wander smoothly.",
        _ when fit.ShutLevel is not null =>
            Invariant($"Dynamic disorder: the channel switches among at least {fit.StateCount} states, which differ in their gating."),
        _ when fit.TraceCount == 1 => Invariant($"Dynamic disorder: the molecule switches among at least {fit.StateCount} states."),
        _ => Invariant(
            $"Dynamic disorder: molecules switch among at least {fit.StateCount} states; {fit.SwitchingCount} of {fit.TraceCount} traces show a switch."),
    };

    private static string OpenShareOf(EnsembleFit fit) =>
        fit.OpenProbability is double open ? $" Level {fit.ShutLevel} is shut, and the open probability is {Number(open, 2)}." : "";

    private static string? MoleculesOf(EnsembleFit fit)
    {
        // The note on a continuum in which molecules keep their place says how they differ.
        bool isContinuum = fit is { Verdict: DisorderVerdict.Static, ContinuumLeads: true, StateCount: 1 };
        if (fit.TraceCount == 1 || fit.LevelCount == 1 || fit.Settings.RateModel == RateModel.Shared || isContinuum)
        {
            return null;
        }

        string more = fit.ScatterIsBound ? " or more" : "";
        double widest = fit.RateSpread.Max();
        string scatter = widest > 0 ? $"rates scatter by {Percent(widest)}{more} from molecule to molecule" : "the molecules are alike";
        if (fit.StateCount == 1)
        {
            return $"{char.ToUpperInvariant(scatter[0])}{scatter[1..]}.";
        }

        string state = fit.RateSpread.Min() == widest ? "a state" : Invariant($"state {fit.RateSpread.ToList().IndexOf(widest) + 1}, where they differ most");
        return fit is { Verdict: DisorderVerdict.Static, OverallSpread: > 0 }
            ? $"Over all states, rates scatter by {Percent(fit.OverallSpread)}. Within {state}, {scatter}."
            : $"Within {state}, {scatter}.";
    }

    private static string StateOf(EnsembleFit fit, int state)
    {
        string share = $"{Percent(fit.Occupancy[state])} of the {(fit.Switching == SwitchingModel.None ? "molecules" : "time")}";
        string lifetime = fit.Kinetics.Find(QuantityKey.Lifetime(state)) switch
        {
            null or { IsUnseen: true, Estimate.Lower: 0 } => "",
            { IsUnseen: true } limit => $", for over {Number(limit.Estimate.Lower, 2)} {TimeUnit(fit)}",
            var known => $", for {Number(known.Estimate.Value, 2)} {TimeUnit(fit)} at a time",
        };
        bool isStill = fit.Kinetics.JumpRate(state, fit.LevelCount) < StillShare * fit.Overall!.JumpRate(0, fit.LevelCount);
        int? rest = isStill && fit.ShutLevel is null ? RestingLevel(fit.Members.Events.LevelShares(state, fit.LevelCount)) : null;
        string manner = fit.OpenProbabilityIn(state) is double open ? $" has an open probability of {Number(open, 2)}"
            : rest is not null ? $" rests on level {rest + 1}"
            : isStill ? " is nearly still"
            : "";

        // The rates out of a level that the state hardly visits rest on a few frames, and differ widely between fits that are equally good.
        return $"State {state + 1} ({share}{lifetime}){manner}: {RatesOf(fit, fit.Kinetics, state, from: rest)}.";
    }

    // The rates of a still state are too few to say where it rests, so its paths are asked.
    private static int? RestingLevel(double[] shares) => shares.Max() > RestingShare ? Array.IndexOf(shares, shares.Max()) : null;

    private static string RatesOf(EnsembleFit fit, KineticTable table, int state, int? from = null)
    {
        string Rate((int From, int To) pair) => $"{pair.From + 1}>{pair.To + 1} " + table.Find(QuantityKey.Transition(state, pair.From, pair.To)) switch
        {
            null or { IsUnseen: true, Estimate.Upper: double.PositiveInfinity } => "not seen",
            { IsUnseen: true } limit => $"under {Number(limit.Estimate.Upper, 2)}",
            { IsTooFast: true } limit => $"over {Number(limit.Estimate.Lower, 2)}",
            { Estimate: var rate } => $"at {Number(rate.Value)} ({Number(rate.Lower)} to {Number(rate.Upper)})",
        };
        string[] rates = [.. StateKinetics.Pairs(fit.LevelCount).Where(pair => from is null || pair.From == from).Select(Rate)];
        return rates.Length > MostRatesInWords
            ? $"{Number(table.JumpRate(state, fit.LevelCount))} jumps {Per(fit)} among {fit.LevelCount} levels"
            : $"{List(rates)} {Per(fit)}";
    }

    private static IEnumerable<string> NotesOf(EnsembleFit fit)
    {
        if (fit is { LevelCount: > 1, Histograms.Peaks.Length: < 2, Settings.Levels: null, Verdict: not DisorderVerdict.Undecided })
        {
            yield return "No peak parts in the histogram, so the levels rest on the evidence alone.";
        }

        if (fit.ContinuumLeads)
        {
            string time = fit.Verdict == DisorderVerdict.Static ? "" : $" and a time of {Number(fit.ContinuumTime!.Value)} {TimeUnit(fit)}";
            yield return Invariant($"A continuum of rates, with a spread of {fit.ContinuumSpread:F2} in ln(rate){time}, leads by {fit.ContinuumGain:F0} nats")
                + (fit.StateCount > 1 ? Invariant($"; the {fit.StateCount} states only sample it.") : ".");
        }

        if (fit.SubStateCount - fit.StateCount is > 0 and int brief)
        {
            yield return $"The model also has {(brief == 1 ? "a brief sub-state, which shapes" : $"{brief} brief sub-states, which shape")} single dwells.";
        }

        // The overall rates leave out the flicker of sub-states.
        if (fit is { WholeModel: not null, ShutLevel: null } && JumpRate(fit) is var all && all > BurstFactor * fit.Overall!.JumpRate(0, fit.LevelCount))
        {
            yield return $"Jumps come in bursts, and the overall rates count a burst as one dwell. All jumps together come {Number(all, 2)} times {Per(fit)}.";
        }

        if (fit.IsCapped)
        {
            yield return "There are more states than -MaxStateCount allows.";
        }
        else if (fit.StateCount > 1 && fit.StatesInHalf is int firm && firm < fit.StateCount)
        {
            yield return Invariant($"The count is weak: half as many molecules would show only {firm}.");
        }
    }

    private static double JumpRate(EnsembleFit fit)
    {
        KineticTable whole = fit.WholeModel ?? fit.Kinetics;
        double Share(int state) => whole.Find(QuantityKey.Occupancy(state))?.Estimate.Value ?? 1;
        return Enumerable.Range(0, fit.SubStateCount).Sum(state => Share(state) * whole.JumpRate(state, fit.LevelCount));
    }

    private static string Per(EnsembleFit fit) => fit.FrameTime is null ? "per frame" : "per second";

    private static string TimeUnit(EnsembleFit fit) => fit.FrameTime is null ? "frames" : "s";
}

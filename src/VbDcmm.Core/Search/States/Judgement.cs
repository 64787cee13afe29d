using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>What the model with the most evidence says of the molecules.</summary>
internal enum Finding
{
    /// <summary>They all have one set of rates.</summary>
    None,

    /// <summary>They have different rates, and keep them.</summary>
    MoleculesDiffer,

    /// <summary>Their rates change, and last through several dwells.</summary>
    SlowSwitching,

    /// <summary>Their rates change only within a dwell.</summary>
    FastSwitching,
}

/// <summary>The rules that turn a finding into a verdict.</summary>
/// <param name="Finding">Of the leading model.</param>
/// <param name="Settings">What the search was allowed to fit.</param>
/// <param name="LevelCount">Of the fit.</param>
internal sealed record Judgement(Finding Finding, EnsembleSettings Settings, int LevelCount)
{
    /// <summary>The number of levels that the signal supports, if the settings allowed only fewer.</summary>
    public int? MissedLevelCount { get; init; }

    /// <inheritdoc cref="IEnsembleSignal.Objection"/>
    public string? Objection { get; init; }

    /// <summary>Whether the states are there only because the settings asked for so many.</summary>
    public bool IsForced { get; init; }

    /// <summary>Whether there would be one slow state, but for states that jump too fast to be told from a level.</summary>
    public bool RestsOnUnmeasuredState { get; init; }

    /// <summary>The advice of a failed check of the levels and the noise.</summary>
    public string? SignalMisfit { get; init; }

    /// <summary>Why no verdict can be given, and what to try; null if one can.</summary>
    public string? Reason =>
        Objection is not null ? Objection
        : MissedLevelCount is int levels
            ? Invariant($"The signal has {levels} levels and the fit {LevelCount}, and a missed level looks like a hidden state. Give -LevelCount {levels}.")
        : LevelCount == 1 ? SignalMisfit is null ? null : $"One level does not reproduce the signal, and no more were resolved. {SignalMisfit}"
        : Settings.MaxStateCount == 1 ? "No model with more than one state was fitted. Raise -MaxStateCount."
        : Settings.Switching == SwitchingModel.None ? "No model of states that switch was fitted. Leave out -Switching None."
        : IsForced ? Invariant($"The data do not call for the {Settings.MinStateCount} states that were asked for. Lower -MinStateCount.")
        : Finding != Finding.None && RestsOnUnmeasuredState
            ? "It rests on states that jump too fast to be told from further levels. Try a larger -LevelCount, or -MaxStateCount 1 for the rates."
        : Finding != Finding.None && SignalMisfit is not null
            ? $"The model does not reproduce the signal, and that alone can look like disorder. {SignalMisfit}"
        : null;

    public DisorderVerdict Verdict => Reason is not null ? DisorderVerdict.Undecided : Finding switch
    {
        Finding.None => DisorderVerdict.NoDisorder,
        Finding.MoleculesDiffer => DisorderVerdict.Static,
        Finding.SlowSwitching => DisorderVerdict.Dynamic,
        _ => DisorderVerdict.Flicker,
    };
}

using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>The reasons to withhold the verdict that the evidence gives.</summary>
/// <param name="Settings">What the search was allowed to fit.</param>
/// <param name="LevelCount">Of the fit.</param>
/// <param name="Found">What the leading model says of the molecules.</param>
internal sealed record Judgement(EnsembleSettings Settings, int LevelCount, DisorderVerdict Found)
{
    /// <inheritdoc cref="IMeasurement.MissedLevelCount"/>
    public int? MissedLevelCount { get; init; }

    /// <summary>Why these recordings can give no verdict whatever their fit.</summary>
    public string? Objection { get; init; }

    /// <summary>Whether the states are there only because the settings asked for so many.</summary>
    public bool IsForced { get; init; }

    /// <summary>The advice of a failed check of the levels and the noise, if the kinetics were fitted to those and not by timing.</summary>
    public string? SignalMisfit { get; init; }

    /// <summary>Whether the user asked for the overall rates alone.</summary>
    public bool IsOneStateRequest => Settings.MaxStateCount == 1 && LevelCount > 1 && MissedLevelCount is null && Objection is null;

    /// <summary>Why no verdict can be given, and what to try; null if one can.</summary>
    public string? Reason => this switch
    {
        // A missed level can look like drift, and drift like a level, so both are named.
        { MissedLevelCount: int levels } => string.Join(' ', new[] { MissedLevel(levels), Objection }.OfType<string>()),
        { Objection: not null } => Objection,
        { LevelCount: 1 } => SignalMisfit is null ? null : $"One level does not reproduce the signal, and no more were resolved. {SignalMisfit}",
        { IsOneStateRequest: true } => "One state was asked for (-MaxStateCount 1), so no hidden states were looked for.",
        { Settings.Switching: SwitchingModel.None } => "No model of states that switch was fitted. Leave out -Switching None.",
        { IsForced: true } => Invariant($"The data do not call for the {Settings.MinStateCount} states that were asked for. Lower -MinStateCount."),
        { SignalMisfit: not null, Found: not DisorderVerdict.NoDisorder } =>
            $"The model does not reproduce the signal, and that alone can look like disorder. {SignalMisfit}",
        _ => null,
    };

    public DisorderVerdict Verdict => Reason is null ? Found : DisorderVerdict.Undecided;

    private string MissedLevel(int levels) =>
        Invariant($"The signal has {levels} levels and the fit {LevelCount}, and a missed level looks like a hidden state. Give -LevelCount {levels}.");
}

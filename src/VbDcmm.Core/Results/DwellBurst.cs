namespace VbDcmm.Results;

/// <summary>One burst or cluster: a run of openings that are parted only by shut times under a critical time. Times are in seconds.</summary>
public sealed record DwellBurst
{
    internal DwellBurst(string name, string? condition) => (Name, Condition) = (name, condition);

    /// <summary>The dwell list's name.</summary>
    public string Name { get; }

    /// <summary>The dwell list's condition.</summary>
    public string? Condition { get; }

    /// <summary>Its number within the list, from 1.</summary>
    public int Group { get; internal init; }

    /// <summary>When its first opening starts.</summary>
    public double Start { get; internal init; }

    /// <summary>From the start of its first opening to the end of its last.</summary>
    public double Duration { get; internal init; }

    /// <summary>The number of its openings: one more than the shut times within it that outlast the dead time.</summary>
    public int OpeningCount { get; internal init; }

    /// <summary>The share of its time that is not shut. Intervals under the dead time count as what they were.</summary>
    public double OpenProbability { get; internal init; }

    /// <summary>Its highest level. Above 2, a second channel may have opened.</summary>
    public int HighestLevel { get; internal init; }

    /// <summary>Whether a gap or an end of the record, and not a long shut time, bounds it, so that it may have been longer.</summary>
    public bool Censored { get; internal init; }

    /// <summary>The shortest shut time that ends a group.</summary>
    public double CriticalTime { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{OpeningCount} opening(s) in {Duration:G4} s");
}

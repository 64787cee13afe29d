namespace VbDcmm.Cleaning;

/// <summary>What was decided of one trace.</summary>
internal sealed record SelectionRow(string Name)
{
    /// <summary>Null stands for a trace of this name in any condition that has no row of its own.</summary>
    public string? Condition { get; init; }

    /// <summary>Null while it is undecided.</summary>
    public bool? Keep { get; init; }

    /// <summary>The first frame to keep, by its original number.</summary>
    public int? Start { get; init; }

    /// <summary>The last frame to keep, by its original number.</summary>
    public int? End { get; init; }

    public string? Label { get; init; }
}

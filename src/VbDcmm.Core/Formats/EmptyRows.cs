namespace VbDcmm.Formats;

/// <summary>What an empty row means in a table that has no time or molecule column to say so.</summary>
public enum EmptyRows
{
    /// <summary>A few stray ones are left out; many are missing frames. Either way there is a warning.</summary>
    Auto,

    /// <summary>It is only spacing, and is left out.</summary>
    Skip,

    /// <summary>It is a missing frame.</summary>
    Missing,
}

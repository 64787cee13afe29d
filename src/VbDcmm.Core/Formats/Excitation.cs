namespace VbDcmm.Formats;

/// <summary>Which laser lit the rows of a file of donor and acceptor intensities.</summary>
public enum Excitation
{
    /// <summary>Tell it from the intensities.</summary>
    Auto,

    /// <summary>The donor's laser lit every row.</summary>
    Continuous,

    /// <summary>The donor's and the acceptor's lasers take turns, row by row.</summary>
    Alternating,
}

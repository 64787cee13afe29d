namespace VbDcmm.Results;

/// <summary>All that the likelihood of a dwell depends on.</summary>
/// <param name="Stays">The steps in which it was seen not to end.</param>
/// <param name="Entered">Whether its start was seen.</param>
/// <param name="Left">Whether its end was seen.</param>
internal readonly record struct DwellLength(int Stays, bool Entered, bool Left);

namespace VbDcmm.Markov;

/// <summary>Why a fit stopped.</summary>
public enum StopReason
{
    /// <summary>A pass gained less than the tolerance.</summary>
    Converged,

    /// <summary>The cap on passes was reached first.</summary>
    IterationCap,

    /// <summary>Nothing was fitted: the path came from the file.</summary>
    NotFitted,
}

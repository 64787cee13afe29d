namespace VbDcmm.Results;

/// <summary>What an error is judged from. Each allows for more than the one before.</summary>
public enum ErrorSource
{
    /// <summary>The number of events in one trace.</summary>
    Events,

    /// <summary>How the molecules differ.</summary>
    Molecules,

    /// <summary>How the repeats of the experiment differ.</summary>
    Replicates,
}

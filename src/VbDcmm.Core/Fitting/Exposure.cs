namespace VbDcmm.Fitting;

/// <summary>What a fit takes a frame to record.</summary>
public enum Exposure
{
    /// <summary>Whichever of the other two has the higher evidence.</summary>
    Auto,

    /// <summary>The level at one instant.</summary>
    Instant,

    /// <summary>The mean over the frame, as a camera records, so a frame with a transition lies between two levels.</summary>
    Averaged,
}

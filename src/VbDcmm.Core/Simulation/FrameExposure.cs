namespace VbDcmm.Simulation;

/// <summary>What a simulated frame records.</summary>
public enum FrameExposure
{
    /// <summary>The level at one instant.</summary>
    Instant,

    /// <summary>The mean over the frame, as a camera does, so a frame with a transition lies between two levels.</summary>
    Averaged,
}

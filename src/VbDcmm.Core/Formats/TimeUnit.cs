namespace VbDcmm.Formats;

/// <summary>The unit of a file's time column.</summary>
public enum TimeUnit
{
    /// <summary>Take it from the header, or else from the size of the steps.</summary>
    Auto,

    /// <summary>Seconds.</summary>
    Seconds,

    /// <summary>Milliseconds.</summary>
    Milliseconds,

    /// <summary>Microseconds.</summary>
    Microseconds,

    /// <summary>Minutes.</summary>
    Minutes,

    /// <summary>Frame numbers, which give no frame time.</summary>
    Frames,

    /// <summary>Nanoseconds.</summary>
    Nanoseconds,
}

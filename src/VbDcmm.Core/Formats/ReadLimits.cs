using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>Bounds, far above real use, that keep a damaged file from taking all memory. docs/formats.md states them.</summary>
internal static class ReadLimits
{
    public const int Frames = 100_000_000;
    public const int LineLength = 16_000_000;
    public const int Cells = 500_000_000;
    public const int Columns = 300_000;
    public const int Traces = 500_000;
    public const int Nesting = 64;

    /// <summary>The most that is held in memory of a file that must be read whole.</summary>
    public const int Bytes = 2_000_000_000;

    /// <summary>The most bytes that a packed file of this size may unpack to. Real traces pack by a factor of 2 to 20.</summary>
    public static long Unpacked(long packed) => Math.Clamp(200 * packed, 100_000_000, Bytes);

    /// <summary>The most frames that a list of so many dwells may stand for.</summary>
    public static long DwellFrames(long dwells) => Math.Clamp(100_000 * dwells, 10_000_000, Frames);

    /// <summary>The most missing frames that jumps in time may add to a trace of so many rows.</summary>
    public static long GapFrames(int rows) => Math.Min(Frames - rows, Math.Max(10_000, 100L * rows));

    /// <summary>The same for all the traces of a file together.</summary>
    public static long FileGapFrames(long rows) => Math.Max(5_000_000, 2 * rows);

    /// <summary>The most cells that a text may have once its short rows are filled up.</summary>
    public static long TextCells(long bytes) => Math.Clamp(5 * bytes, 10_000_000, Cells);

    public static void CheckTraces(string subject, long traces)
    {
        if (traces > Traces)
        {
            throw Exceeded(subject, "traces", Traces);
        }
    }

    /// <summary>To be called before a table of this shape is allocated.</summary>
    public static void CheckTable(string subject, long frames, double columns)
    {
        if (frames > Frames || frames * columns > Cells)
        {
            throw frames > Frames ? Exceeded(subject, "frames", Frames) : Exceeded(subject, "cells", Cells);
        }
    }

    public static VbDcmmException Exceeded(string subject, string what, long limit, long? line = null) => new(
        "LimitExceeded", subject, FormattableString.Invariant($"It has more than {limit:N0} {what}."), "Check that the file is whole, or split it.", line);
}

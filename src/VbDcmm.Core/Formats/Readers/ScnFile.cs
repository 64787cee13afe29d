using System.Buffers.Binary;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>The idealised single-channel records of SCAN and SCSIM (DCPROGS). Neighbouring intervals may both be open.</summary>
/// <param name="Durations">In seconds. That of an unusable interval is only a rough figure, and 0 where the file has none.</param>
/// <param name="Amplitudes">In pA; 0 is shut.</param>
/// <param name="Unusable">Whether each interval is marked as having no reliable duration.</param>
/// <param name="SampleRate">In Hz; null but in version 103, and where its header has none.</param>
/// <param name="IsSimulated">Whether SCSIM wrote it. A scanned record ends where the user stopped, within its last shut time.</param>
internal sealed record ScnFile(double[] Durations, double[] Amplitudes, bool[] Unusable, double? SampleRate, bool IsSimulated)
{
    private const int Version = 103, LaterVersion = 104, SimulatedVersion = -103, BytesPerInterval = 7, UnusableFlag = 8;
    private const int ScaleAt = 425, SimulatedScaleAt = 141, SampleRateAt = 228;

    public static bool Recognizes(TraceContent content) =>
        content.Head.Length >= 12 && BinaryPrimitives.ReadInt32LittleEndian(content.Head) is Version or LaterVersion or SimulatedVersion
        && (content.Source.EndsWith(".scn", StringComparison.OrdinalIgnoreCase) || Layout(content) is not null);

    public static ScnFile Read(TraceContent content)
    {
        (int start, int count, bool simulated) = Layout(content) ?? throw content.Damaged(
            Invariant($"As an SCN file, its header does not fit its {content.Length} bytes."));
        ReadOnlySpan<byte> bytes = content.ReadAll().Span;
        double scale = BinaryPrimitives.ReadSingleLittleEndian(bytes[(simulated ? SimulatedScaleAt : ScaleAt)..]);
        if (!double.IsFinite(scale) || scale == 0)
        {
            throw content.Damaged("Its header gives no scale for the amplitudes.");
        }

        double rate = BinaryPrimitives.ReadInt32LittleEndian(bytes) == Version ? BinaryPrimitives.ReadSingleLittleEndian(bytes[SampleRateAt..]) : 0;
        var file = new ScnFile(new double[count], new double[count], new bool[count], rate > 0 && double.IsFinite(rate) ? rate : null, simulated);
        for (int i = 0; i < count; i++)
        {
            double milliseconds = BinaryPrimitives.ReadSingleLittleEndian(bytes[(start + (4 * i))..]);
            bool isTime = milliseconds >= 0 && double.IsFinite(milliseconds);
            file.Unusable[i] = (bytes[start + (6 * count) + i] & UnusableFlag) != 0 || milliseconds < 0;
            file.Amplitudes[i] = scale * BinaryPrimitives.ReadInt16LittleEndian(bytes[(start + (4 * count) + (2 * i))..]);
            file.Durations[i] = isTime ? milliseconds / 1000
                : file.Unusable[i] ? 0
                : throw content.Damaged(Invariant($"The duration of its interval {i + 1} is not a number."));
        }

        return file;
    }

    /// <summary>Null if the header's numbers do not fit the file's size.</summary>
    private static (int Start, int Count, bool Simulated)? Layout(TraceContent content)
    {
        ReadOnlySpan<byte> head = content.Head;
        if (head.Length < 12)
        {
            return null;
        }

        int version = BinaryPrimitives.ReadInt32LittleEndian(head);
        long start = BinaryPrimitives.ReadInt32LittleEndian(head[4..]) - 1L;
        int count = BinaryPrimitives.ReadInt32LittleEndian(head[8..]);
        bool fits = version is Version or LaterVersion or SimulatedVersion && count >= 0 && start >= (version < 0 ? SimulatedScaleAt : ScaleAt) + 4
            && start + ((long)BytesPerInterval * count) <= content.Length;
        return fits ? ((int)start, count, version < 0) : null;
    }
}

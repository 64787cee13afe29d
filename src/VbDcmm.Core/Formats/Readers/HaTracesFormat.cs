using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>The Ha lab's .traces: int32 frames, int16 spots, then each frame's int16 intensities as donor 1, acceptor 1, donor 2, and so on.</summary>
internal sealed class HaTracesFormat : ITraceFormat
{
    private const int HeaderLength = 6;

    public TraceFormat Format => TraceFormat.HaTraces;

    /// <summary>It has no signature but its size. With the usual extension, a wrong size is reported as such.</summary>
    public bool Recognizes(TraceContent content) => Header(content) is var (frames, spots) && frames > 0 && spots > 0
        && (Stride(content, frames, spots) > 0 || (content.Encoding is null && content.Source.EndsWith(".traces", StringComparison.OrdinalIgnoreCase)));

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        (int frames, int spots) = Header(content);
        int stride = frames > 0 && spots > 0 ? Stride(content, frames, spots) : 0;
        if (stride == 0 || spots % 2 == 1)
        {
            throw content.Damaged(stride == 0
                ? Invariant($"As a Ha-lab file it claims {frames} frames of {spots} spots, which does not fit its {content.Length} bytes.")
                : Invariant($"Its {spots} spots do not pair into donors and acceptors."));
        }

        ReadLimits.CheckTable(content.Source, frames, spots);
        var series = new NamedSeries(content);
        return series.Each(ReadSpots(content, frames, spots, stride).Chunk(2), pair => series.Pair(pair[0], pair[1]));
    }

    private static (int Frames, int Spots) Header(TraceContent content) =>
        content.Head.Length < HeaderLength
            ? default
            : (BinaryPrimitives.ReadInt32LittleEndian(content.Head), BinaryPrimitives.ReadInt16LittleEndian(content.Head[4..]));

    /// <summary>The numbers in a frame: one more than the spots where each frame starts with its number. 0 if the size fits neither.</summary>
    private static int Stride(TraceContent content, long frames, int spots) =>
        content.Length - HeaderLength == 2 * frames * spots ? spots : content.Length - HeaderLength == 2 * frames * (spots + 1) ? spots + 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] ReadSpots(TraceContent content, int frames, int spots, int stride)
    {
        double[][] series = [.. Enumerable.Range(0, spots).Select(_ => new double[frames])];
        using var stream = new BufferedStream(content.Open(), 1 << 16);
        stream.Position = HeaderLength;
        var row = new short[stride];
        for (int t = 0; t < frames; t++)
        {
            content.Cancellation.ThrowIfCancellationRequested();
            stream.ReadExactly(MemoryMarshal.AsBytes(row.AsSpan()));
            for (int s = 0; s < spots; s++)
            {
                series[s][t] = row[s + stride - spots];
            }
        }

        return series;
    }
}

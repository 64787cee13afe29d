using System.Text;
using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>SPARTAN's .traces and .rawtraces, versions 3 to 5: a header, the time axis, and a block for each channel.</summary>
internal sealed class SpartanFormat : ITraceFormat
{
    private const int HeaderLength = 24, Single = 9, Double = 10;

    public TraceFormat Format => TraceFormat.Spartan;

    public bool Recognizes(TraceContent content) => content.Head.StartsWith("\0\0\0\0TRCS"u8);

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        using var reader = new BinaryReader(content.Open());
        reader.BaseStream.Position = Recognizes(content) && content.Length >= HeaderLength
            ? 8
            : throw content.Damaged("It does not start with SPARTAN's header.");
        int version = reader.ReadUInt16(), type = reader.ReadByte(), channels = reader.ReadByte();
        long traces = reader.ReadUInt32(), frames = reader.ReadUInt32();
        if (version is < 3 or > 5 || type is not (Single or Double))
        {
            throw content.Damaged(
                Invariant($"It is of SPARTAN's version {version} and data type {type}, and only versions 3 to 5 of floating-point numbers can be read."));
        }

        long namesLength = version > 3 ? reader.ReadUInt32() : 0;
        int size = type == Single ? 4 : 8;
        double end = reader.BaseStream.Position + namesLength + (size * frames * (1 + ((double)channels * traces)));
        if (channels == 0 || frames == 0 || namesLength > ushort.MaxValue || end > content.Length)
        {
            throw content.Damaged(
                Invariant($"It claims {traces} traces of {frames} frames and {channels} channels, which does not fit its {content.Length} bytes."));
        }

        ReadLimits.CheckTable(content.Source, frames, channels * traces);
        ReadLimits.CheckTable(content.Source, frames, size / 2 * traces);
        string[] names = version > 3
            ? Encoding.Latin1.GetString(reader.ReadBytes((int)namesLength)).TrimEnd('\u001f').Split('\u001f')
            : ["donor", "acceptor", "fret"];
        if (names.Length < channels)
        {
            throw content.Damaged(Invariant($"It names {names.Length} of its {channels} channels."));
        }

        double[] Block(long count) =>
            type == Single ? StoredNumbers.Widen<float>(reader.ReadBytes((int)count * size)) : StoredNumbers.Widen<double>(reader.ReadBytes((int)count * size));
        double[] time = Block(frames);
        double[][] blocks = [.. Enumerable.Range(0, channels).Select(_ => Block(frames * traces))];
        foreach (double[] fret in blocks.Where((_, c) => names[c].StartsWith("fret", StringComparison.OrdinalIgnoreCase)))
        {
            // SPARTAN writes exactly 0 where the donor is dark.
            fret.AsSpan().Replace(0, double.NaN);
        }

        var series = new NamedSeries(content);
        TimeUnit unit = time is [1] or [1, 2, ..] ? TimeUnit.Frames : TimeUnit.Milliseconds;
        (string, double[]?)[] Channels(int n) => [.. blocks.Select((block, c) => (names[c], StoredNumbers.Strided(block, n, (int)traces, (int)frames)))];
        return series.Each(Enumerable.Range(0, (int)traces), n => series.Trace(Channels(n), time) with { TimeUnit = unit });
    }
}

using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>Axon binary files, versions 1 and 2. A trace is one sweep of one channel, or a part of that.</summary>
internal sealed class AbfFormat : ITraceFormat
{
    public TraceFormat Format => TraceFormat.Abf;

    public bool Recognizes(TraceContent content) => content.Encoding is null && (content.Head.StartsWith("ABF "u8) || content.Head.StartsWith("ABF2"u8));

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        var file = new StoredFields(content);
        AbfHeader header = Recognizes(content) ? AbfHeader.Read(file) : throw content.Damaged("It does not start with Axon's header.");
        int[] chosen = Choose(content, header);
        long[] lengths = header.SweepLengths(file);
        var cutter = new AbfParts(content, file, header, lengths.Length);
        content.Warnings.AddRange(cutter.Warnings());
        long offset = header.DataOffset, frameSize = header.Channels.Count * header.SampleSize;
        for (int sweep = 0; sweep < lengths.Length; offset += lengths[sweep++] * header.SampleSize)
        {
            ReadLimits.CheckTable(content.Source, lengths[sweep] / header.Channels.Count, header.Channels.Count);
            AbfPart[] parts = cutter.Of(sweep, lengths[sweep] / header.Channels.Count);
            for (int place = 0; place < parts.Length; place++)
            {
                AbfPart part = parts[place];
                byte[] bytes = file.Bytes(offset + (part.Start * frameSize), (part.End - part.Start) * frameSize);
                string?[] numbers = [lengths.Length > 1 ? Invariant($"{sweep + 1}") : null, parts.Length > 1 ? Invariant($"part {place + 1}") : null];
                foreach (int index in chosen)
                {
                    AbfChannel channel = header.Channels[index];
                    yield return new()
                    {
                        Label = string.Join('/', numbers.Prepend(chosen.Length > 1 ? channel.Name : null).OfType<string>()) is [_, ..] label ? label : null,
                        Condition = part.Condition,
                        Variables = part.Command is double level ? new([new("V", level)]) : null,
                        Signal = Samples(bytes, header, index),
                        SignalUnit = Quantities.Unit(channel.Unit),
                        FrameTime = part.FrameTime,
                        FirstFrame = (int)part.Start,
                    };
                }
            }
        }
    }

    private static int[] Choose(TraceContent content, AbfHeader header)
    {
        ImportOptions options = content.Options;
        string[] names = [.. header.Channels.Select(channel => $"{channel.Name} ({channel.Unit})")];
        if ((options.DonorColumn ?? options.AcceptorColumn) is not null)
        {
            throw content.Fault("MissingColumn", "An Axon file has no donor and acceptor.", "Choose its channel with -SignalColumn.");
        }

        if (options.SignalColumns.Count == 0 && names.Length > 1)
        {
            content.Warnings.Add($"Of its channels ({string.Join(", ", names)}) the first was read. For another, give -SignalColumn with its name or number.");
        }

        int[] chosen = options.SignalColumns.Count == 0
            ? [0]
            : [.. options.SignalColumns.Select(choice => ColumnChoice.Find(content, names, choice, "-SignalColumn"))];
        return header.IsFloat || chosen.All(index => header.Channels[index] is { Scale: not 0 } channel && double.IsFinite(channel.Scale + channel.Offset))
            ? chosen
            : throw content.Damaged("The gain of its channel is zero or not a number.");
    }

    private static double[] Samples(ReadOnlySpan<byte> bytes, AbfHeader header, int index)
    {
        (int channels, AbfChannel channel) = (header.Channels.Count, header.Channels[index]);
        var values = new double[bytes.Length / header.SampleSize / channels];
        for (int t = 0; t < values.Length; t++)
        {
            ReadOnlySpan<byte> sample = bytes[(((t * channels) + index) * header.SampleSize)..];
            double value = header.IsFloat ? BitConverter.ToSingle(sample) : (BitConverter.ToInt16(sample) * channel.Scale) + channel.Offset;
            values[t] = double.IsFinite(value) ? value : double.NaN;
        }

        return values;
    }
}

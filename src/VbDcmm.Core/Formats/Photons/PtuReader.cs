using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>PicoQuant's PTU files, in the modes T2 and T3, from the PicoHarp, HydraHarp, TimeHarp 260 and MultiHarp.</summary>
internal sealed class PtuReader(PhotonSource source)
{
    private const int TagSize = 48, RecordsAtOnce = 1 << 16, LongestText = 1000;

    private readonly Dictionary<string, long> values = [];
    private readonly Dictionary<string, string> texts = [];
    private long overflow;

    private enum Layout
    {
        PicoHarpT2,
        PicoHarpT3,
        FirstHydraHarpT2,
        FirstHydraHarpT3,
        T2,
        T3,
    }

    public static ReadOnlySpan<byte> Signature => "PQTTTR"u8;

    public PhotonStream Read()
    {
        ReadHeader();
        Layout layout = LayoutOf(Tag("TTResultFormat_TTTRRecType"));
        List<string> warnings = [];
        long records = CountRecords(warnings);
        var photons = new PhotonCollector(source, new(source.Options, Lasers(layout, warnings)), records);
        uint[] block = new uint[Math.Min(records, RecordsAtOnce)];
        for (long done = 0; done < records; done += block.Length)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            Span<uint> part = block.AsSpan(0, (int)Math.Min(block.Length, records - done));
            source.Bytes.ReadExactly(MemoryMarshal.AsBytes(part));
            Decode(part, layout, photons);
        }

        double? tickTime = source.TickTime(BitConverter.Int64BitsToDouble(Tag("MeasDesc_GlobalResolution")), warnings);
        return photons.Take(source.Name, tickTime) with { Warnings = new([.. warnings, .. photons.Warnings()]) };
    }

    private void ReadHeader()
    {
        Stream bytes = source.Bytes;
        bytes.Position = 16;
        Span<byte> tag = stackalloc byte[TagSize];
        while (bytes.ReadAtLeast(tag, TagSize, throwOnEndOfStream: false) == TagSize)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            string name = Text(tag[..32]);
            long value = BinaryPrimitives.ReadInt64LittleEndian(tag[40..]);
            if (name == "Header_End")
            {
                return;
            }

            values[name] = value;
            if (BinaryPrimitives.ReadUInt16LittleEndian(tag[36..]) == 0xFFFF)
            {
                long next = value >= 0 && value <= bytes.Length - bytes.Position
                    ? bytes.Position + value
                    : throw source.Damaged("An entry of its header is longer than the file.");
                byte[] text = new byte[Math.Min(value, LongestText)];
                bytes.ReadExactly(text);
                texts[name] = Text(text);
                bytes.Position = next;
            }
        }

        throw source.Damaged("It ends within its header.");
    }

    private static string Text(ReadOnlySpan<byte> bytes) => Encoding.Latin1.GetString(bytes).Split('\0')[0];

    private long Tag(string name) => values.TryGetValue(name, out long value) ? value : throw source.Damaged($"Its header has no {name}.");

    private Layout LayoutOf(long type) => type switch
    {
        0x00010203 => Layout.PicoHarpT2,
        0x00010303 => Layout.PicoHarpT3,
        0x00010204 => Layout.FirstHydraHarpT2,
        0x00010304 => Layout.FirstHydraHarpT3,
        0x01010204 or 0x00010205 or 0x00010206 or 0x00010207 => Layout.T2,
        0x01010304 or 0x00010305 or 0x00010306 or 0x00010307 => Layout.T3,
        _ => throw new VbDcmmException(
            "UnknownRecordType", source.Path, Invariant($"Its records are of the unknown type 0x{type:X8}."), "Convert it to Photon-HDF5."),
    };

    /// <summary>A measurement that was broken off leaves a count of 0 in the header, and its records are good.</summary>
    private long CountRecords(List<string> warnings)
    {
        long stated = Tag("TTResult_NumberOfRecords");
        long present = (source.Bytes.Length - source.Bytes.Position) / sizeof(uint);
        if (stated < 0 || stated > present)
        {
            throw source.Damaged(Invariant($"It is cut short: it holds {present} of its {stated} records."));
        }

        if (stated < present)
        {
            warnings.Add(Invariant($"Its header counts {stated} records, but it has room for {present}. {(stated == 0 ? present : stated)} were read."));
        }

        return stated == 0 ? present : stated;
    }

    private (LaserWindow, LaserWindow)? Lasers(Layout layout, List<string> warnings)
    {
        if (source.Options is not { DonorWindow: { } donor, AcceptorWindow: { } acceptor })
        {
            if (texts.GetValueOrDefault("UsrPulseCfg", "").Contains("PIE", StringComparison.OrdinalIgnoreCase))
            {
                warnings.Add("Its lasers take turns (PIE), but all photons are counted under the donor's. Give -DonorWindow and -AcceptorWindow.");
            }

            return null;
        }

        double bin = BitConverter.Int64BitsToDouble(values.GetValueOrDefault("MeasDesc_Resolution"));
        return layout is Layout.PicoHarpT3 or Layout.FirstHydraHarpT3 or Layout.T3 && bin > 0
            ? (LaserWindow.FromNanoseconds(donor, bin), LaserWindow.FromNanoseconds(acceptor, bin))
            : throw source.NoNanotimes();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(ReadOnlySpan<uint> records, Layout layout, PhotonCollector photons)
    {
        foreach (uint record in records)
        {
            if (layout is Layout.PicoHarpT2 or Layout.PicoHarpT3)
            {
                DecodePicoHarp(record, layout == Layout.PicoHarpT3, photons);
                continue;
            }

            bool isT3 = layout is Layout.T3 or Layout.FirstHydraHarpT3;
            int channel = (int)(record >> 25);
            long ticks = record & (isT3 ? 0x3FFu : 0x1FFFFFFu);
            if (channel < 64)
            {
                photons.Add(overflow + ticks, channel, (record >> 10) & 0x7FFF);
            }
            else if (channel == 127)
            {
                overflow += layout switch
                {
                    Layout.FirstHydraHarpT2 => 33_552_000,
                    Layout.FirstHydraHarpT3 => 1024,
                    _ => Math.Max(ticks, 1) << (isT3 ? 10 : 25),
                };
            }
        }
    }

    /// <summary>Channel 15 is a marker, or with no marker set an overflow. In T3 the detectors' channels count from 1.</summary>
    private void DecodePicoHarp(uint record, bool isT3, PhotonCollector photons)
    {
        int channel = (int)(record >> 28);
        uint nanotime = (record >> 16) & 0xFFF;
        if (channel == 15)
        {
            overflow += isT3 ? (nanotime == 0 ? 65_536 : 0) : ((record & 0xF) == 0 ? 210_698_240 : 0);
        }
        else if (!isT3)
        {
            photons.Add(overflow + (record & 0xFFFFFFF), channel, phase: 0);
        }
        else if (channel > 0)
        {
            photons.Add(overflow + (record & 0xFFFF), channel - 1, nanotime);
        }
    }
}

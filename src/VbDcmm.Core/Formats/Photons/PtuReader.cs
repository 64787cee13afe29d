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

    // The top seven bits of a record, on all but the PicoHarp.
    private const int Sync = 64, Overflow = 127;

    // Fewer records from the sync input cannot tell photons from triggers.
    private const int FewestSyncs = 20;

    private readonly Dictionary<string, long> values = [];
    private readonly Dictionary<string, string> texts = [];
    private long overflow;
    private bool syncIsDetector;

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

    public List<PhotonStream> Read()
    {
        ReadHeader();
        Layout layout = LayoutOf(Tag("TTResultFormat_TTTRRecType"));
        List<string> warnings = [];
        long records = CountRecords(warnings);
        uint[] block = new uint[Math.Min(records, RecordsAtOnce)];
        PhotonCollector? photons = null;
        for (long done = 0; done < records; done += block.Length)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            Span<uint> part = block.AsSpan(0, (int)Math.Min(block.Length, records - done));
            source.Bytes.ReadExactly(MemoryMarshal.AsBytes(part));
            photons ??= new(source, SetupOf(layout, block, warnings), records);
            Decode(part, layout, photons);
        }

        return photons?.Finish(source.Name, warnings) ?? [];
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

    /// <summary>A measurement that was broken off leaves a wrong count in the header, and its records are good.</summary>
    private long CountRecords(List<string> warnings)
    {
        long stated = Tag("TTResult_NumberOfRecords");
        long present = (source.Bytes.Length - source.Bytes.Position) / sizeof(uint);
        long read = stated > 0 ? Math.Min(stated, present) : present;
        if (stated != present)
        {
            string cause = stated > present ? ", so it may have been cut short" : "";
            warnings.Add(Invariant($"Its header counts {stated} records, but it has room for {present}{cause}. {read} were read."));
        }

        return read;
    }

    private PhotonSetup SetupOf(Layout layout, uint[] opening, List<string> warnings)
    {
        double Seconds(string tag) => BitConverter.Int64BitsToDouble(values.GetValueOrDefault(tag));
        var setup = new PhotonSetup
        {
            TickTime = BitConverter.Int64BitsToDouble(Tag("MeasDesc_GlobalResolution")),
            HasNanotimes = layout is Layout.PicoHarpT3 or Layout.FirstHydraHarpT3 or Layout.T3,
            NanotimeUnit = Seconds("MeasDesc_Resolution") is > 0 and < 1 and var unit ? unit : null,
            ClaimsTwoLasers = texts.GetValueOrDefault("UsrPulseCfg", "").Contains("PIE", StringComparison.OrdinalIgnoreCase),
        };
        if (layout is not (Layout.FirstHydraHarpT2 or Layout.T2))
        {
            return setup;
        }

        PhotonOptions given = source.Options;
        int[] named = [.. given.DonorDetectors ?? [], .. given.AcceptorDetectors ?? [], .. given.DirectAcceptorDetectors];
        syncIsDetector = named.Contains(PhotonCollector.SyncInput) || SyncComesAtRandom(opening);
        int[] others = [.. opening.Select(record => (int)(record >> 25)).Where(channel => channel < Sync).Distinct()];
        if (!syncIsDetector || others.Length != 1)
        {
            return setup;
        }

        if (named.Length == 0)
        {
            warnings.Add(Invariant($"Its sync input is a detector, -1. It was taken for the donor's, and detector {others[0]} for the acceptor's. ")
                + "If it is the other way round, give -DonorDetector and -AcceptorDetector.");
        }

        bool syncSeesAcceptor = given.AcceptorDetectors?.Contains(PhotonCollector.SyncInput) == true || given.DonorDetectors?.Contains(others[0]) == true;
        int[] sync = [PhotonCollector.SyncInput];
        return setup with { Donors = syncSeesAcceptor ? others : sync, Acceptors = syncSeesAcceptor ? sync : others };
    }

    /// <summary>A laser or a trigger gives the same few gaps again and again. Photons hardly ever give the same gap twice running.</summary>
    private static bool SyncComesAtRandom(uint[] records)
    {
        List<long> ticks = [];
        long wraps = 0;
        foreach (uint record in records)
        {
            long low = record & 0x1FFFFFFu;
            wraps += record >> 25 == Overflow ? Math.Max(low, 1) : 0;
            if (record >> 25 == Sync)
            {
                ticks.Add((wraps << 25) + low);
            }
        }

        long[] gaps = [.. ticks.Zip(ticks.Skip(1), (earlier, later) => later - earlier)];
        int repeats = gaps.Zip(gaps.Skip(2)).Count(pair => Math.Abs(pair.First - pair.Second) <= 0.02 * pair.First);
        return gaps.Length >= FewestSyncs && repeats < gaps.Length / 4;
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
            if (channel < Sync)
            {
                photons.Add(overflow + ticks, channel, (int)(record >> 10) & 0x7FFF);
            }
            else if (channel == Sync && syncIsDetector)
            {
                photons.Add(overflow + ticks, PhotonCollector.SyncInput);
            }
            else if (channel == Overflow)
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
        int nanotime = (int)(record >> 16) & 0xFFF;
        if (channel == 15)
        {
            overflow += isT3 ? (nanotime == 0 ? 65_536 : 0) : ((record & 0xF) == 0 ? 210_698_240 : 0);
        }
        else if (!isT3)
        {
            photons.Add(overflow + (record & 0xFFFFFFF), channel);
        }
        else if (channel > 0)
        {
            photons.Add(overflow + (record & 0xFFFF), channel - 1, nanotime);
        }
    }
}

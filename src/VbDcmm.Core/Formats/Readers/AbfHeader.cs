using System.Globalization;
using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>A channel of an Axon file. A stored whole number stands for number x Scale + Offset.</summary>
internal sealed record AbfChannel(string Name, string Unit, double Scale, double Offset);

/// <summary>What the header of an Axon binary file says, in either version. The numbers are offsets in bytes.</summary>
internal sealed record AbfHeader
{
    private const int Block = 512, MostChannels = 16, VariableLength = 1, GapFree = 3, Episodic = 5, SynchItem = 8;

    public required IReadOnlyList<AbfChannel> Channels { get; init; }

    public required double FrameTime { get; init; }

    public required bool IsFloat { get; init; }

    public required long DataOffset { get; init; }

    public required AbfProtocol Protocol { get; init; }

    /// <summary>The frame of each sweep at which old files may change their sampling interval, and the new one.</summary>
    public (long Frame, double FrameTime)? SecondClock { get; private init; }

    /// <summary>The unit of the times of sweeps and tags, in seconds.</summary>
    public double Tick => SynchUnit > 0 && double.IsFinite(SynchUnit) ? SynchUnit : FrameTime / Channels.Count;

    public bool IsGapFree => Mode == GapFree;

    public bool IsEpisodic => Mode == Episodic;

    public int SampleSize => IsFloat ? sizeof(float) : sizeof(short);

    private double SynchUnit { get; init; }

    /// <summary>The seconds from one sweep's start to the next one's; 0 if they follow at once.</summary>
    private double SweepPeriod { get; init; }

    private int Mode { get; init; }

    /// <summary>Of all channels and sweeps.</summary>
    private long SampleCount { get; init; }

    private long SweepCount { get; init; }

    private (long Offset, long Count) Synch { get; init; }

    public static AbfHeader Read(StoredFields file)
    {
        AbfHeader header = file.Text(0, 4) == "ABF2" ? Version2(file) : Version1(file);
        if (header.Mode is < 1 or > 5 || !(header.FrameTime > 0) || double.IsInfinity(header.FrameTime))
        {
            throw file.Damaged("Its header has an impossible mode or sampling interval.");
        }

        file.Require(header.DataOffset, (double)header.SampleCount * header.SampleSize);
        return header;
    }

    public static (long Offset, long Size, long Count) Section(StoredFields file, int at) =>
        ((long)Block * file.Read<uint>(at), file.Read<uint>(at + 4), file.Read<long>(at + 8));

    /// <summary>In seconds.</summary>
    public double SweepStart(StoredFields file, int sweep, long frames) =>
        sweep < Synch.Count ? file.Read<uint>(Synch.Offset + (SynchItem * sweep)) * Tick : sweep * Math.Max(SweepPeriod, frames * FrameTime);

    /// <summary>The samples in each sweep, over all channels. A gap-free recording is one sweep, whatever its header says.</summary>
    public long[] SweepLengths(StoredFields file)
    {
        long sweeps = Mode == GapFree ? 1 : Mode == VariableLength ? Math.Max(Synch.Count, 1) : Math.Max(SweepCount, 1);
        if (sweeps > ReadLimits.Traces || sweeps > SampleCount)
        {
            throw file.Damaged(Invariant($"It claims {sweeps} sweep(s) in {SampleCount} samples."));
        }

        long[] lengths = Mode == VariableLength && sweeps > 1
            ? [.. Enumerable.Range(0, (int)sweeps).Select(sweep => (long)file.Read<int>(Synch.Offset + (SynchItem * sweep) + 4))]
            : [.. Enumerable.Repeat(SampleCount / sweeps, (int)sweeps)];
        return lengths.Sum() == SampleCount && lengths.All(length => length >= 0 && (sweeps == 1 || length % Channels.Count == 0))
            ? lengths
            : throw file.Damaged(Invariant($"Its {SampleCount} samples do not make {sweeps} sweep(s) of {Channels.Count} channel(s)."));
    }

    private static AbfHeader Version1(StoredFields file)
    {
        double step = (double)file.Read<float>(244) / file.Read<int>(252);

        // Before version 1.6 the header is shorter, and has a telegraph for only one channel.
        bool isExtended = file.Read<float>(4) > 1.59, hasConditioner = file.Read<short>(1410) != 0;
        AbfChannel Channel(int slot)
        {
            int c = file.Read<short>(410 + (2 * slot)) is >= 0 and < MostChannels and var physical
                ? physical
                : throw file.Damaged("It names a channel that cannot exist.");
            double Field(int array) => file.Read<float>(array + (4 * c));
            double telegraph = isExtended ? (file.Read<short>(4512 + (2 * c)) != 0 ? Field(4576) : 1)
                : file.Read<short>(262) != 0 && file.Read<short>(264) == c ? file.Read<float>(268) : 1;
            double gain = Field(730) * Field(922) * (hasConditioner ? Field(1050) : 1) * telegraph;
            return new(file.Text(442 + (10 * c), 10), file.Text(602 + (8 * c), 8), step / gain, Field(986) - (hasConditioner ? Field(1114) : 0));
        }

        int channels = ChannelCount(file, file.Read<short>(120));
        bool isFloat = file.Read<short>(100) == 1;
        float interval = file.Read<float>(122), second = file.Read<float>(126);

        // A change at sample 0 means halfway through the sweep.
        int change = file.Read<int>(194) is > 0 and var sample ? sample : file.Read<int>(138) / 2;
        bool splitsClock = file.Read<short>(8) == Episodic && second > 0 && float.IsFinite(second * channels) && second != interval;
        return new()
        {
            Channels = [.. Enumerable.Range(0, channels).Select(Channel)],
            FrameTime = Seconds(interval * channels),
            SecondClock = splitsClock ? (change / channels, Seconds(second * channels)) : null,
            Protocol = AbfProtocol.Version1(file, isExtended),
            SynchUnit = Seconds(file.Read<float>(130)),
            SweepPeriod = file.Read<float>(178),
            IsFloat = isFloat,
            DataOffset = ((long)Block * file.Read<int>(40)) + (file.Read<short>(14) * (isFloat ? sizeof(float) : sizeof(short))),
            Mode = file.Read<short>(8),
            SampleCount = file.Read<int>(10),
            SweepCount = file.Read<int>(16),
            Synch = ((long)Block * file.Read<int>(92), file.Read<int>(96)),
        };
    }

    private static AbfHeader Version2(StoredFields file)
    {
        var (protocol, inputs, strings, data, synch) =
            (Section(file, 76).Offset, Section(file, 92), Section(file, 220), Section(file, 236), Section(file, 316));
        bool hasConditioner = file.Read<short>(protocol + 138) != 0;
        string[] texts = strings.Size > 44 && file.Text(strings.Offset, 4) == "SSCH" ? file.Texts(strings.Offset + 44, strings.Size - 44) : [];
        double step = (double)file.Read<float>(protocol + 110) / file.Read<int>(protocol + 118);
        AbfChannel Channel(int slot)
        {
            long at = inputs.Offset + (slot * inputs.Size);
            double Field(int offset) => file.Read<float>(at + offset);
            string Text(int offset) => texts.ElementAtOrDefault(file.Read<int>(at + offset) - 1) ?? "";
            double telegraph = file.Read<short>(at + 2) != 0 ? Field(6) : 1;
            double gain = Field(28) * Field(40) * (hasConditioner ? Field(48) : 1) * telegraph;
            return new(Text(74), Text(78), step / gain, Field(44) - (hasConditioner ? Field(52) : 0));
        }

        return new()
        {
            Channels = [.. Enumerable.Range(0, ChannelCount(file, inputs.Count)).Select(Channel)],
            FrameTime = Seconds(file.Read<float>(protocol + 2)),
            Protocol = AbfProtocol.Version2(file, texts),
            SynchUnit = Seconds(file.Read<float>(protocol + 14)),
            SweepPeriod = file.Read<float>(protocol + 62),
            IsFloat = file.Read<ushort>(30) == 1,
            DataOffset = data.Offset,
            Mode = file.Read<short>(protocol),
            SampleCount = data.Count,
            SweepCount = file.Read<uint>(12),
            Synch = (synch.Offset, synch.Count),
        };
    }

    private static int ChannelCount(StoredFields file, long count) =>
        count is >= 1 and <= MostChannels ? (int)count : throw file.Damaged(Invariant($"It claims {count} channels."));

    // Through text, so that 15 microseconds become exactly 1.5e-5.
    private static double Seconds(float microseconds) =>
        float.IsFinite(microseconds) ? double.Parse(Invariant($"{microseconds / 1e6:G7}"), CultureInfo.InvariantCulture) : double.NaN;
}

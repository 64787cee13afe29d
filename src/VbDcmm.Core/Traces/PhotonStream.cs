using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace VbDcmm.Traces;

/// <summary>Photons with their arrival times and colours: a whole recording, or one molecule's burst.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "A photon stream is the field's own word.")]
public sealed record PhotonStream : IRecording
{
    private readonly int[] counts = new int[(int)PhotonChannel.SecondAcceptor + 1];

    /// <param name="name">What results and errors call it.</param>
    /// <param name="ticks">Never falling. Kept, not copied.</param>
    /// <param name="channels">As many. Kept, not copied.</param>
    internal PhotonStream(string name, ReadOnlyMemory<long> ticks, ReadOnlyMemory<PhotonChannel> channels)
    {
        (Name, Ticks, Channels) = (name, new(ticks), new(channels));
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(channels.Span);
        for (byte channel = 0; channel < counts.Length; channel++)
        {
            counts[channel] = bytes.Count(channel);
        }
    }

    /// <summary>The stream's name, distinct within one import.</summary>
    public string Name { get; internal init; }

    /// <summary>A label such as "100 mM". Streams of different conditions are never pooled.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The repeat of the experiment that it belongs to, such as a day.</summary>
    public string? Replicate { get; internal init; }

    /// <summary>The numbers of its experiment that rates may depend on, such as a concentration.</summary>
    public VariableSet Variables { get; internal init; } = VariableSet.Empty;

    /// <summary>The file that it came from, or the model that it was simulated from.</summary>
    public string? Source { get; internal init; }

    /// <summary>True for one molecule's photons. False for a whole recording, in which Find-PhotonBurst must find the molecules.</summary>
    public bool IsBurst { get; internal init; }

    /// <summary>The number of photons, in all channels.</summary>
    public int PhotonCount => Ticks.Count;

    /// <summary>Seconds per tick of the clock; null if unknown, and then times are in ticks and rates are per tick.</summary>
    public double? TickTime { get; internal init; }

    /// <summary>When the first photon came, in seconds.</summary>
    public double StartTime => PhotonCount == 0 ? 0 : Ticks[0] * Tick;

    /// <summary>Seconds from the first photon to the last.</summary>
    public double Duration => PhotonCount == 0 ? 0 : (Ticks[^1] - Ticks[0]) * Tick;

    /// <summary>The FRET efficiency, from the corrected counts. NaN if they add up to nothing, or if only one colour was recorded.</summary>
    public double Efficiency => IsOneColour ? double.NaN : Share(CorrectedAcceptor, CorrectedDonor);

    /// <summary>Near 0.5 with both dyes, 1 with the donor alone and 0 with the acceptor alone. Null without a second laser.</summary>
    public double? Stoichiometry => HasTwoLasers ? Share(CorrectedDonor + CorrectedAcceptor, CorrectedDirectAcceptor) : null;

    /// <summary>Donor photons under the donor's laser.</summary>
    public int DonorCount => counts[(int)PhotonChannel.Donor];

    /// <summary>Acceptor photons under the donor's laser.</summary>
    public int AcceptorCount => counts[(int)PhotonChannel.Acceptor];

    /// <summary>With three colours: the second acceptor's photons under the donor's laser. Efficiency counts both acceptors.</summary>
    public int SecondAcceptorCount => counts[(int)PhotonChannel.SecondAcceptor];

    /// <summary>The second acceptor's share of the photons of both acceptors, less their background. Null with two colours.</summary>
    public double? SecondAcceptorShare => HasSecondAcceptor ? Share(NetSecondAcceptor, NetAcceptor - NetSecondAcceptor) : null;

    /// <summary>Photons of the donor's colour under the acceptor's laser.</summary>
    public int DirectDonorCount => counts[(int)PhotonChannel.DirectDonor];

    /// <summary>Acceptor photons under the acceptor's laser.</summary>
    public int DirectAcceptorCount => counts[(int)PhotonChannel.DirectAcceptor];

    /// <summary>DonorCount less its background, times gamma.</summary>
    public double CorrectedDonor => Corrections.Gamma * NetDonor;

    /// <summary>AcceptorCount and SecondAcceptorCount less their background, the donor's leakage and direct excitation.</summary>
    public double CorrectedAcceptor => NetAcceptor - (Corrections.Leakage * NetDonor) - (Corrections.DirectExcitation * NetDirectAcceptor);

    /// <summary>DirectAcceptorCount less its background, and with PAX less what the donor's laser adds; over beta.</summary>
    public double CorrectedDirectAcceptor => NetDirectAcceptor / Corrections.Beta;

    /// <summary>Stray photons a second among DonorCount; 0 until Find-PhotonBurst has measured them.</summary>
    public double DonorBackground => Background.Donor;

    /// <summary>Stray photons a second among AcceptorCount.</summary>
    public double AcceptorBackground => Background.Acceptor;

    /// <summary>Stray photons a second among SecondAcceptorCount.</summary>
    public double SecondAcceptorBackground => Background.SecondAcceptor;

    /// <summary>Stray photons a second among DirectAcceptorCount.</summary>
    public double DirectAcceptorBackground => Background.DirectAcceptor;

    /// <summary>
    /// The chance that a burst of this length holds two molecules, from how often they came. Fits allow for it. 0 if it is not
    /// known.
    /// </summary>
    public double PairChance { get; internal init; }

    /// <summary>The seconds after a photon in which the next was set aside, to be rid of afterpulses; 0 if none was.</summary>
    public double DeadTime { get; internal init; }

    /// <summary>The ticks in which a recording's lasers take their turns; null for steady or pulsed lasers, and for a burst.</summary>
    public double? AlternationPeriod => Phases is { IsPulsed: false, DonorWindow.Length: > 0 } ? Phases.Period : null;

    /// <summary>The start and end of the donor laser's turn in a recording: in ticks, or with pulsed lasers in nanoseconds.</summary>
    public ValueList<double> DonorWindow => new(Phases?.DonorWindow ?? []);

    /// <summary>The same for the acceptor's laser.</summary>
    public ValueList<double> AcceptorWindow => new(Phases?.AcceptorWindow ?? []);

    /// <summary>When each photon came, in ticks.</summary>
    public PhotonSeries<long> Ticks { get; }

    /// <summary>Each photon's colour and laser.</summary>
    public PhotonSeries<PhotonChannel> Channels { get; }

    /// <summary>The true level at each photon of a simulated stream, from 1; 0 for a stray photon, and once a dye has bleached.</summary>
    public PhotonSeries<byte>? TrueLevels { get; internal init; }

    /// <summary>The true state at each photon of a simulated stream.</summary>
    public PhotonSeries<byte>? TrueStates { get; internal init; }

    /// <summary>What was doubtful or repaired on the way in.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    internal bool HasTwoLasers { get; init; }

    internal bool IsOneColour { get; init; }

    internal bool HasSecondAcceptor { get; init; }

    /// <summary>Whether <see cref="DeadTime"/> has been measured or given. If not, a fit measures it.</summary>
    internal bool AfterpulsesSettled { get; init; }

    /// <summary>Null for steady or pulsed lasers.</summary>
    internal LaserTurns? Turns { get; init; }

    /// <summary>Its place in a batch, if it was loaded from a result file.</summary>
    internal TraceOrigin? Origin { get; init; }

    internal int DonorLaserCount => DonorCount + AcceptorCount + SecondAcceptorCount;

    /// <summary>Only a whole recording has them, or the first of a file of bursts.</summary>
    internal PhotonPhases? Phases { get; init; }

    /// <summary>With PAX the donor's laser stays on: its light in the acceptor's turn, over its light in its own.</summary>
    internal double DonorLaserInDirect { get; init; }

    internal PhotonBackground Background { get; init; }

    internal PhotonCorrections Corrections { get; init; } = PhotonCorrections.None;

    /// <summary>A tick, in the unit of times and rates.</summary>
    internal double Tick => TickTime ?? 1;

    private double NetDonor => DonorCount - (Background.Donor * Duration);

    private double NetAcceptor => AcceptorCount - (Background.Acceptor * Duration) + NetSecondAcceptor;

    private double NetSecondAcceptor => SecondAcceptorCount - (Background.SecondAcceptor * Duration);

    private double NetDirectAcceptor => DirectAcceptorCount - (Background.DirectAcceptor * Duration) - (DonorLaserInDirect * NetAcceptor);

    bool IRecording.IsTimed => TickTime is not null;

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Other photons of the same experiment.</summary>
    internal PhotonStream WithPhotons(ReadOnlyMemory<long> ticks, ReadOnlyMemory<PhotonChannel> channels) => new(Name, ticks, channels)
    {
        Condition = Condition,
        Replicate = Replicate,
        Variables = Variables,
        Source = Source,
        IsBurst = IsBurst,
        TickTime = TickTime,
        HasTwoLasers = HasTwoLasers,
        IsOneColour = IsOneColour,
        HasSecondAcceptor = HasSecondAcceptor,
        AfterpulsesSettled = AfterpulsesSettled,
        Turns = Turns,
        DonorLaserInDirect = DonorLaserInDirect,
        DeadTime = DeadTime,
        Background = Background,
        Corrections = Corrections,
        PairChance = PairChance,
    };

    /// <summary>A copy of a run of the photons, so that the whole recording need not stay in memory.</summary>
    internal PhotonStream Slice(Range photons) => WithPhotons(Ticks.Span[photons].ToArray(), Channels.Span[photons].ToArray()) with
    {
        TrueLevels = TrueLevels is null ? null : new(TrueLevels.Span[photons].ToArray()),
        TrueStates = TrueStates is null ? null : new(TrueStates.Span[photons].ToArray()),
    };

    /// <summary>A run of the photons, which is not copied.</summary>
    internal PhotonStream Part(Range photons) => WithPhotons(Ticks.Memory[photons], Channels.Memory[photons]);

    private static double Share(double part, double rest) => part + rest > 0 ? part / (part + rest) : double.NaN;
}

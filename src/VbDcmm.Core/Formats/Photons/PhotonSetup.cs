using VbDcmm.Formats.Photons.Lasers;

namespace VbDcmm.Formats.Photons;

/// <summary>What a file says of its detectors and lasers. The user's settings overrule it, and so do the photons themselves.</summary>
internal sealed record PhotonSetup
{
    /// <summary>Seconds per tick.</summary>
    public double? TickTime { get; init; }

    public int[] Donors { get; init; } = [0];

    public int[] Acceptors { get; init; } = [1];

    /// <summary>Whether all detectors see one colour, as when they part polarisations.</summary>
    public bool IsOneColour { get; init; }

    public bool HasNanotimes { get; init; }

    /// <summary>Seconds per unit of a nanotime.</summary>
    public double? NanotimeUnit { get; init; }

    /// <summary>The ticks in which the lasers take their turns.</summary>
    public double? Period { get; init; }

    /// <summary>The tick at which a period starts.</summary>
    public double Offset { get; init; }

    /// <summary>In nanotimes if the lasers are pulsed, and otherwise in ticks.</summary>
    public LaserWindows? Windows { get; init; }

    public bool IsPulsed { get; init; }

    public bool ClaimsTwoLasers { get; init; }

    /// <summary>Whether only the acceptor's laser is switched (PAX); null if the file does not say.</summary>
    public bool? DonorStaysOn { get; init; }
}

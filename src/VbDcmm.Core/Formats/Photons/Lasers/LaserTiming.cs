using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>How a recording's photons are sorted by laser.</summary>
/// <param name="Histogram">Their phases; null if they have none.</param>
/// <param name="Windows">Null if one laser is always on.</param>
/// <param name="DonorStaysOn">Whether the donor's laser also shines in the acceptor's turn (PAX).</param>
internal sealed record LaserTiming(PhaseHistogram? Histogram = null, LaserWindows? Windows = null, bool DonorStaysOn = false)
{
    /// <summary>A window is wrong if more than this share of its photons came under the other laser.</summary>
    public const double MostMisplaced = 0.02;

    private const int CancellationStride = 1 << 20;

    /// <summary>Null unless two lasers alternate, with one turn each.</summary>
    public LaserTurns? Turns => this is { Histogram.Clock: { IsPulsed: false } clock, Windows: { Donor.Length: 2, Acceptor.Length: 2 } windows }
        ? new(clock.Period, clock.Offset + windows.Donor[0], Length(windows.Donor), clock.Offset + windows.Acceptor[0], Length(windows.Acceptor))
        : null;

    /// <summary>Whether other windows, on the same clock, put photons under the wrong laser.</summary>
    public bool Contradicts(LaserWindows claimed)
    {
        bool Misplaces(double[] window, double[] others) => Histogram!.Within(window, others) > MostMisplaced * Histogram.Within(window);
        return Windows is not null && (Misplaces(claimed.Donor, Windows.Acceptor) || Misplaces(claimed.Acceptor, Windows.Donor));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PhotonChannel[] Channels(DetectedPhotons photons, CancellationToken cancellation)
    {
        PhotonChannel[] colours = [.. photons.Detectors.Select(detector => detector.Colour)];
        bool[] areSecond = [.. photons.Detectors.Select(detector => detector.IsSecondAcceptor)];
        PhotonChannel[] channels = GC.AllocateUninitializedArray<PhotonChannel>(photons.Count);
        ReadOnlySpan<long> ticks = photons.Ticks.Span;
        ReadOnlySpan<int> nanotimes = photons.Nanotimes.Span;
        ReadOnlySpan<byte> places = photons.Places.Span;
        PhaseClock clock = Histogram?.Clock ?? default;
        for (int photon = 0; photon < channels.Length; photon++)
        {
            if (photon % CancellationStride == 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            PhotonChannel colour = colours[places[photon]];
            PhotonChannel channel = Windows?.ChannelOf(colour, clock.IsPulsed ? nanotimes[photon] : Math.Floor(clock.PhaseOf(ticks[photon]))) ?? colour;
            channels[photon] = channel == PhotonChannel.Acceptor && areSecond[places[photon]] ? PhotonChannel.SecondAcceptor : channel;
        }

        return channels;
    }

    /// <summary>In the units of the parameters that set the windows. Nanotimes of an unknown unit stay as they are.</summary>
    public PhotonPhases? Phases(double? nanotimeUnit)
    {
        if (Histogram is not { Clock: var clock })
        {
            return null;
        }

        double unit = clock.IsPulsed ? nanotimeUnit * 1e9 ?? 1 : 1;
        double[] Scaled(double[]? window) => [.. (window ?? []).Select(edge => Math.Round(edge * unit, 6))];
        DetectorPhases[] detectors = [.. Histogram.Detectors.OrderBy(one => one.Detector)];
        return new(clock.IsPulsed, clock.Period * unit, Histogram.BinWidth * unit, detectors, Scaled(Windows?.Donor), Scaled(Windows?.Acceptor));
    }

    private double Length(double[] window) => window[1] - window[0] + (window[1] < window[0] ? Histogram!.Clock.Period : 0);
}

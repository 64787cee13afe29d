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
            channels[photon] = Windows?.ChannelOf(colour, clock.IsPulsed ? nanotimes[photon] : Math.Floor(clock.PhaseOf(ticks[photon]))) ?? colour;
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
}

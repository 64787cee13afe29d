using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>Each detector's photons against their phase. The last bin is followed by the first.</summary>
/// <param name="Clock">What gave the phases.</param>
/// <param name="BinWidth">A whole number, so that every bin holds as many possible phases.</param>
/// <param name="Detectors">The counts.</param>
internal sealed record PhaseHistogram(PhaseClock Clock, double BinWidth, DetectorPhases[] Detectors)
{
    private const int MostBins = 500;

    public int BinCount => (int)Math.Ceiling(Clock.Period / BinWidth);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PhaseHistogram Of(DetectedPhotons photons, PhaseClock clock)
    {
        double width = Math.Ceiling(clock.Period / MostBins);
        int bins = (int)Math.Ceiling(clock.Period / width);
        DetectorPhases[] detectors = [.. photons.Detectors.Select(detector => new DetectorPhases(detector.Number, detector.Colour, new double[bins]))];
        ReadOnlySpan<long> ticks = photons.Ticks.Span;
        ReadOnlySpan<int> nanotimes = photons.Nanotimes.Span;
        ReadOnlySpan<byte> places = photons.Places.Span;
        for (int photon = 0; photon < ticks.Length; photon++)
        {
            double bin = (clock.IsPulsed ? nanotimes[photon] : clock.PhaseOf(ticks[photon])) / width;
            if (bin >= 0 && bin < bins)
            {
                detectors[places[photon]].Counts[(int)bin]++;
            }
        }

        return new(clock, width, detectors);
    }

    public CircularCounts Counts(PhotonChannel colour) =>
        new([.. Enumerable.Range(0, BinCount).Select(bin => Detectors.Where(one => one.Colour == colour).Sum(one => one.Counts[bin]))]);

    /// <summary>The phase at which a bin starts. Bins may be counted on round the period, either way.</summary>
    public double Edge(int bin) => ((bin % BinCount) + BinCount) % BinCount * BinWidth;

    /// <summary>The photons of both colours in the bins that lie in all of some windows.</summary>
    public double Within(params double[][] windows) => Within(PhotonChannel.Donor, windows) + Within(PhotonChannel.Acceptor, windows);

    public double Within(PhotonChannel colour, params double[][] windows)
    {
        CircularCounts counts = Counts(colour);
        bool Holds(int bin) => windows.All(window => LaserWindows.Holds(window, Edge(bin) + ((BinWidth - 1) / 2)));
        return Enumerable.Range(0, BinCount).Where(Holds).Sum(bin => counts.Sum(bin, 1));
    }
}

/// <summary>Counts on a circle, summed over any arc at once.</summary>
internal sealed class CircularCounts
{
    private readonly double[] before;
    private readonly int bins;

    public CircularCounts(double[] counts)
    {
        bins = counts.Length;
        before = new double[(2 * bins) + 1];
        for (int bin = 0; bin < 2 * bins; bin++)
        {
            before[bin + 1] = before[bin] + counts[bin % bins];
        }
    }

    public double Total => before[bins];

    public double Sum(int start, int length)
    {
        start = ((start % bins) + bins) % bins;
        return before[start + length] - before[start];
    }
}

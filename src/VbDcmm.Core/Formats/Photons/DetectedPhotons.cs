using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons;

/// <summary>One of a recording's detectors. To the search for lasers, both acceptors have one colour.</summary>
internal sealed record Detector(int Number, PhotonChannel Colour, bool IsSecondAcceptor = false);

/// <summary>A file's photons in order of time, before they are sorted by laser.</summary>
/// <param name="Ticks">When each came.</param>
/// <param name="Places">Each one's detector, as a place in <paramref name="Detectors"/>.</param>
/// <param name="Nanotimes">How long after the sync pulse each came; empty if that was not measured.</param>
/// <param name="Detectors">Those that saw a photon.</param>
internal sealed record DetectedPhotons(ReadOnlyMemory<long> Ticks, ReadOnlyMemory<byte> Places, ReadOnlyMemory<int> Nanotimes, Detector[] Detectors)
{
    /// <summary>A stretch is bright if it has this many times the mean number of photons. No turn of a laser is, by itself.</summary>
    public const double BrightFactor = 3;

    // Fewer bright photons than this are chance, or too few to tell anything.
    private const int FewestBright = 1000;

    public int Count => Ticks.Length;

    public PhotonChannel ColourOf(int photon) => Detectors[Places.Span[photon]].Colour;

    public DetectedPhotons Part(Range photons) => new(Ticks[photons], Places[photons], Nanotimes.IsEmpty ? default : Nanotimes[photons], Detectors);

    /// <summary>The photons of the bright stretches, whose colours background does not dilute; or all, if the light is steady.</summary>
    /// <param name="stretch">In ticks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DetectedPhotons Bright(double stretch)
    {
        ReadOnlySpan<long> ticks = Ticks.Span;
        double mean = Count * stretch / Math.Max(stretch, ticks.IsEmpty ? 0 : ticks[^1] - ticks[0]);
        double least = Math.Max(BrightFactor * mean, mean + (5 * Math.Sqrt(mean)) + 3);
        (List<long> times, List<byte> places) = ([], []);
        for (int start = 0, end = 1; start < ticks.Length; start = end++)
        {
            double last = (Math.Floor((ticks[start] - ticks[0]) / stretch) + 1) * stretch;
            while (end < ticks.Length && ticks[end] - ticks[0] < last)
            {
                end++;
            }

            if (end - start >= least)
            {
                times.AddRange(ticks[start..end]);
                places.AddRange(Places.Span[start..end]);
            }
        }

        return times.Count < FewestBright ? this : new(times.ToArray(), places.ToArray(), default, Detectors);
    }
}

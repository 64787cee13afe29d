using System.Runtime.CompilerServices;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>What gives a photon its phase: its nanotime if the lasers are pulsed, or else the place of its tick in the period.</summary>
internal readonly record struct PhaseClock(bool IsPulsed, double Period, double Offset = 0)
{
    // Nanotimes are sampled this often to find their range.
    private const int RangeSample = 10_000;

    /// <summary>The period is the range of the nanotimes. A few far beyond the rest are overflows, and must not stretch it.</summary>
    public static PhaseClock OfNanotimes(DetectedPhotons photons)
    {
        int stride = Math.Max(1, photons.Count / RangeSample);
        int[] sample = [.. Enumerable.Range(0, photons.Count / stride).Select(i => photons.Nanotimes.Span[i * stride]).Order()];
        int nearlyAll = sample[(int)(0.998 * (sample.Length - 1))];
        return new(IsPulsed: true, 1.0 + Math.Max(0, sample.Last(nanotime => nanotime <= Math.Max(nearlyAll, 1.5 * nearlyAll))));
    }

    /// <summary>A period need not be a whole number of ticks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PhaseOf(long tick)
    {
        double time = tick - Offset;
        return Math.Max(0, Math.FusedMultiplyAdd(-Math.Floor(time / Period), Period, time));
    }
}

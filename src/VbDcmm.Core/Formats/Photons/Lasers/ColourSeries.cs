using System.Numerics;
using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>An even sample of the photons as a signal: 1 for the acceptor's colour and 0 for the donor's, less the mean.</summary>
/// <param name="Times">Ticks since the first photon.</param>
/// <param name="Colours">The signal.</param>
internal sealed record ColourSeries(double[] Times, double[] Colours)
{
    private const int WaveSteps = 1024;

    // One cycle, looked up because sines would be most of the cost of reading a small file.
    private static readonly Complex[] Wave = [.. Enumerable.Range(0, WaveSteps).Select(step => Complex.FromPolarCoordinates(1, Math.Tau * step / WaveSteps))];

    public int Count => Times.Length;

    /// <summary>The mean square of a wave's sum, if the colours are random.</summary>
    public double Noise => Colours.Sum(colour => colour * colour);

    public static ColourSeries Of(DetectedPhotons photons, int most)
    {
        int stride = ((photons.Count - 1) / most) + 1;
        int[] sample = [.. Enumerable.Range(0, photons.Count / stride).Select(i => i * stride).Where(i => photons.ColourOf(i) <= PhotonChannel.Acceptor)];
        double[] colours = [.. sample.Select(photon => photons.ColourOf(photon) == PhotonChannel.Acceptor ? 1.0 : 0)];
        double mean = colours.DefaultIfEmpty().Average();
        long first = photons.Ticks.Span[0];
        return new([.. sample.Select(photon => (double)(photons.Ticks.Span[photon] - first))], [.. colours.Select(colour => colour - mean)]);
    }

    /// <summary>The signal times a wave, summed within each stretch of time that has photons.</summary>
    /// <param name="frequency">In cycles a tick.</param>
    /// <param name="stretch">In ticks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Complex> Waves(double frequency, double stretch)
    {
        List<Complex> sums = [];
        (double[] times, double[] colours, Complex[] wave) = (Times, Colours, Wave);
        for (int photon = 0; photon < times.Length;)
        {
            Complex sum = 0;
            double end = times[photon] + Math.Max(1, stretch);
            do
            {
                sum += colours[photon] * wave[(long)(frequency * times[photon] * WaveSteps) & (WaveSteps - 1)];
            }
            while (++photon < times.Length && times[photon] < end);
            sums.Add(sum);
        }

        return sums;
    }

    public double Power(double frequency, double stretch = double.PositiveInfinity) =>
        Waves(frequency, stretch).Sum(sum => (sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary));
}

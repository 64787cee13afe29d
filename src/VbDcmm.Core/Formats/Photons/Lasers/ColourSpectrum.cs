using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>
/// The spectrum of the photons' colours, from their correlation. Kinetics and diffusion give broad humps in it; only a clock gives a sharp line.
/// </summary>
internal static class ColourSpectrum
{
    /// <summary>The cells over which the correlation is taken.</summary>
    public const int Lags = 2048;

    /// <summary>A line stands this many standard deviations above its neighbours. It is only a candidate, which the whole recording must confirm.</summary>
    public const double LeastScore = 4;

    // Bounds the work for each width of cell.
    private const long MostPairs = 8_000_000;

    // A line needs this many cycles within the lags, and is judged against this many frequencies on each side.
    private const int FewestCycles = 8, Neighbours = 32;

    /// <summary>The frequency of the strongest line, in cycles a tick; null if there is none.</summary>
    /// <param name="series">The colours.</param>
    /// <param name="cellTicks">The ticks that are pooled into one cell.</param>
    public static double? StrongestLine(ColourSeries series, long cellTicks)
    {
        double[] correlation = Correlation(series, cellTicks);

        // Tapered, so that the humps do not ring.
        var spectrum = new Complex[2 * Lags];
        for (int lag = 1; lag < Lags; lag++)
        {
            spectrum[lag] = correlation[lag] * Math.Cos(Math.PI / 2 * lag / Lags);
        }

        Fourier.Forward(spectrum);
        double[] power = [.. spectrum.Take(Lags + 1).Select(value => value.Real)];
        (int best, double highest) = (0, 0);
        for (int line = 2 * FewestCycles; line <= Lags; line++)
        {
            if (power[line] < power[line - 1] || power[line] < power[Math.Min(line + 1, Lags)])
            {
                continue;
            }

            double[] around = power[Math.Max(1, line - Neighbours)..Math.Min(Lags, line + Neighbours)];
            double level = around.Median();
            double deviation = around.InterquartileRange() / 1.349;
            if (power[line] - level > Math.Max(highest, LeastScore * deviation))
            {
                (best, highest) = (line, power[line] - level);
            }
        }

        return best == 0 ? null : best / (2.0 * Lags * cellTicks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Correlation(ColourSeries series, long cellTicks)
    {
        List<(long Cell, double Sum)> filled = [];
        for (int photon = 0; photon < series.Count; photon++)
        {
            long cell = (long)(series.Times[photon] / cellTicks);
            if (filled.Count > 0 && filled[^1].Cell == cell)
            {
                filled[^1] = (cell, filled[^1].Sum + series.Colours[photon]);
            }
            else
            {
                filled.Add((cell, series.Colours[photon]));
            }
        }

        (long Cell, double Sum)[] cells = [.. filled];
        var correlation = new double[Lags];
        long pairs = 0;
        for (int first = 0; first < cells.Length && pairs < MostPairs; first++)
        {
            (long cell, double sum) = cells[first];
            for (int second = first + 1; second < cells.Length && cells[second].Cell - cell < Lags; second++, pairs++)
            {
                correlation[cells[second].Cell - cell] += sum * cells[second].Sum;
            }
        }

        return correlation;
    }
}

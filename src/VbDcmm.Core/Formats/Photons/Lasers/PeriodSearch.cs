using System.Numerics;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>
/// Finds the period with which the photons' colours repeat. A spectrum gives it roughly. It is then made exact over stretches of time
/// that double, until one stretch is the whole recording.
/// </summary>
internal sealed class PeriodSearch(DetectedPhotons photons, double tickTime, CancellationToken cancellation)
{
    /// <summary>A whole number of ticks is preferred unless its log likelihood is lower by this much.</summary>
    public const double WholeTicksAllowance = 5;

    /// <summary>Lasers keep time with the photons' clock if no part of the recording is out of phase by more than this share of the period.</summary>
    public const double MostDrift = 0.01;

    /// <summary>A period's power must be this many times that at frequencies nearby. The best of a million frequencies reaches 14 by chance.</summary>
    public const double LeastPower = 25;

    /// <summary>And this many times the sum of the bursts' own powers. Bursts of random phases reach about 8 at the best frequency.</summary>
    public const double LeastCoherence = 12;

    /// <summary>A recording is cut into so many parts, to see whether they agree.</summary>
    public const int DriftParts = 8;

    private const int SpectrumPhotons = 200_000, WavePhotons = 30_000;

    // Molecules that pass at even intervals, as under a scanner, give side lines nearly as strong. So whole periods to each side are tried too.
    private const int WholeTicksTried = 20;

    // After the last doubling, the step in frequency is halved so often.
    private const int FinalHalvings = 6;

    // Seconds: nearly all of a burst.
    private const double BurstLength = 2e-3;

    // Seconds. Together these find periods from 1 us to 65 ms.
    private static readonly double[] CellTimes = [0.5e-6, 4e-6, 32e-6, 256e-6];

    private double Span => photons.Ticks.Span[^1] - photons.Ticks.Span[0] + 1.0;

    /// <summary>In ticks; null if the spectrum has no line.</summary>
    public double? Find()
    {
        var opening = ColourSeries.Of(photons.Part(..Math.Min(photons.Count, SpectrumPhotons)), SpectrumPhotons);
        List<double> frequencies = [];
        foreach (long cellTicks in CellTimes.Select(time => (long)Math.Clamp(time / tickTime, 1, int.MaxValue)).Distinct())
        {
            cancellation.ThrowIfCancellationRequested();
            double stretch = (double)cellTicks * ColourSpectrum.Lags;
            if (ColourSpectrum.StrongestLine(opening, cellTicks) is { } line && !frequencies.Any(known => Math.Abs(known - line) * stretch < 1))
            {
                frequencies.Add(Sharpen(line, stretch));
            }
        }

        var series = ColourSeries.Of(photons, WavePhotons);
        frequencies.RemoveAll(one => !IsShared(series, one) || series.Power(one) < LeastPower * PowerNear(series, one));
        if (frequencies.Count == 0)
        {
            return null;
        }

        // Overtones and aliases are weaker than the period itself.
        double frequency = frequencies.MaxBy(one => series.Power(one));
        double wholeTicks = Enumerable.Range(-WholeTicksTried, (2 * WholeTicksTried) + 1)
            .Select(more => Math.Max(2, Math.Round(1 / frequency) + more))
            .MaxBy(ticks => series.Power(1 / ticks));
        return series.Power(1 / wholeTicks) > series.Power(frequency) - (WholeTicksAllowance * series.Noise) ? wholeTicks : 1 / frequency;
    }

    /// <summary>Whether the phase of the colours moves along the recording, as when the lasers have a clock of their own.</summary>
    public bool Drifts(double period)
    {
        var series = ColourSeries.Of(photons, WavePhotons);
        List<Complex> parts = series.Waves(1 / period, Span / DriftParts);
        Complex whole = parts.Aggregate(Complex.Add);
        double error = Math.Sqrt(series.Noise / DriftParts / 2);
        return parts.Any(part => part.Magnitude * (Math.Abs((part / whole).Phase) - (Math.Tau * MostDrift)) > 4 * error);
    }

    /// <summary>The photons of one molecule are alike, so the noise is measured, not counted: 10 to 40% to each side of the frequency.</summary>
    private static double PowerNear(ColourSeries series, double frequency) => Enumerable.Range(0, 16)
        .Select(i => 0.1 + (0.0199 * i))
        .Average(offset => (series.Power(frequency * (1 - offset)) + series.Power(frequency * (1 + offset))) / 2);

    /// <summary>Whether the bursts agree in phase. Under one laser that is switched, each has a wave too, but its sign is the molecule's colour.</summary>
    private bool IsShared(ColourSeries series, double frequency) =>
        series.Power(frequency) > LeastCoherence * series.Power(frequency, Math.Max(BurstLength / tickTime, 1 / frequency));

    private double Sharpen(double frequency, double stretch)
    {
        ColourSeries? series = null;
        for (int covered = 0, halvings = 0; halvings < FinalHalvings; stretch *= 2)
        {
            cancellation.ThrowIfCancellationRequested();
            halvings += stretch > Span ? 1 : 0;

            // Short stretches need photons that lie close together, so the sample is thinned only as they grow.
            int needed = Math.Max(Math.Min(photons.Count, WavePhotons), CountWithin(stretch));
            series = needed > covered ? ColourSeries.Of(photons.Part(..needed), WavePhotons) : series!;
            covered = needed;

            double step = 1 / (4 * stretch), centre = frequency;
            frequency = Enumerable.Range(-2, 5).Select(i => centre + (i * step)).MaxBy(trial => series.Power(trial, stretch));
        }

        return frequency;
    }

    private int CountWithin(double ticks)
    {
        int place = ticks >= Span ? photons.Count : photons.Ticks.Span.BinarySearch(photons.Ticks.Span[0] + (long)ticks);
        return place < 0 ? ~place : place;
    }
}

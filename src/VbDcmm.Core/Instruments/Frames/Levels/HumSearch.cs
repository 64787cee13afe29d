using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Fit = VbDcmm.Fitting.Fit;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>Looks in a fit's residuals for the mains frequency and its harmonics. The evidence then decides whether they are kept.</summary>
internal sealed class HumSearch(FrameSet set, float[][] residuals)
{
    private const int MostHarmonics = 40, Bins = 512;

    // Unasked, hum is looked for only where a cycle has at least this many samples, and a recording this many cycles.
    private const double FewestSamples = 4, FewestCycles = 5;

    // The mains is within this share of its nominal frequency.
    private const double Tolerance = 0.01;

    // That range is scanned in this many steps each way.
    private const int Steps = 200;

    // A harmonic is proposed if noise alone would be that strong with less than this chance, and it stands this far above its neighbours.
    private const double Chance = 1e-4, LeastRatio = 4;

    // Noise is measured at these multiples of the frequency.
    private static readonly double[] Beside = [0.917, 0.953, 1.043, 1.087];

    // The search needs no more samples than this.
    private const int MostSamples = 400_000;

    /// <summary>The nominal frequencies that these recordings could show.</summary>
    public static double[] Candidates(FrameSet set, double? asked)
    {
        if (asked is double frequency)
        {
            return frequency > 0 ? [frequency] : [];
        }

        bool timed = set.Records.All(record => record.Trace.FrameTime is not null);
        return timed ? Array.FindAll(
            [50.0, 60], mains => set.Resolution / set.Stride * mains * FewestSamples <= 1 && set.Recordings[0].Duration * mains >= FewestCycles) : [];
    }

    /// <summary>The harmonics of a fit whose amplitudes gain more than their freedom costs.</summary>
    public static int[] Earning(Fit fit, Hum hum)
    {
        int set = fit.Model.Instrument.Coefficients.ToList().IndexOf(hum.Coefficients);
        double[] amplitudes = fit.Posterior.Pass.Coefficients[set], information = fit.Posterior.Pass.CoefficientInformation[set];
        double[] gains = new double[hum.Harmonics.Length];
        for (int index = 0; index < amplitudes.Length; index++)
        {
            double cost = Math.Log(1 + (information[index] * Math.Pow(hum.Coefficients.PriorWidth, 2)));
            gains[index / 2 % gains.Length] += ((information[index] * amplitudes[index] * amplitudes[index]) - cost) / 2;
        }

        return [.. hum.Harmonics.Where((_, place) => gains[place] > 0)];
    }

    /// <summary>The frequency near a nominal one at which the fundamental and its third harmonic together are strongest.</summary>
    public double Refine(double nominal)
    {
        double[] powers = Scan(nominal);
        if (6 * nominal * set.Resolution < 1)
        {
            powers = [.. powers.Zip(Scan(3 * nominal), (first, third) => first + third)];
        }

        return Math.Round(nominal * (1 + (Tolerance * (Array.IndexOf(powers, powers.Max()) - Steps) / Steps)), 4);
    }

    /// <summary>The harmonics that stand out.</summary>
    public int[] Harmonics(double frequency)
    {
        int count = (int)Math.Clamp(0.5 / (frequency * set.Resolution / set.Stride), 1, MostHarmonics);
        double[] power = Powers(frequency, count);
        double[][] beside = Array.ConvertAll(Beside, factor => Powers(frequency * factor, count));
        double degrees = 2 * Stretches(frequency).Count();
        return [.. Enumerable.Range(1, count).Where(harmonic =>
        {
            double ratio = power[harmonic - 1] / beside.Average(noise => noise[harmonic - 1]);
            return ratio > LeastRatio
                && SpecialFunctions.BetaRegularized(Beside.Length * degrees / 2, degrees / 2, Beside.Length / (Beside.Length + ratio)) < Chance;
        })];
    }

    private IEnumerable<(int Recording, int Start, int Length)> Stretches(double frequency)
    {
        long taken = 0;
        for (int recording = 0; recording < residuals.Length; recording++)
        {
            int length = Hum.StretchLength(residuals[recording].Length, frequency * set.Intervals[recording]);
            for (int start = 0; start < residuals[recording].Length && taken < MostSamples; start += length, taken += length)
            {
                yield return (recording, start, Math.Min(length, residuals[recording].Length - start));
            }
        }
    }

    private double[] Powers(double frequency, int count)
    {
        double[] powers = new double[count];
        float[] cycle = new float[Bins];
        var spectrum = new Complex[Bins];
        foreach ((int recording, int start, int length) in Stretches(frequency))
        {
            Hum.Fold(residuals[recording].AsSpan(start, length), start, frequency * set.Intervals[recording], cycle);
            for (int bin = 0; bin < Bins; bin++)
            {
                spectrum[bin] = cycle[bin];
            }

            MathNet.Numerics.IntegralTransforms.Fourier.Forward(spectrum);
            for (int harmonic = 1; harmonic <= count; harmonic++)
            {
                powers[harmonic - 1] += spectrum[harmonic].MagnitudeSquared() / length;
            }
        }

        return powers;
    }

    /// <summary>Each stretch is shifted down by the nominal frequency and summed in a few blocks, whose spectrum is then cheap to scan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Scan(double nominal)
    {
        const int Blocks = 32;
        double[] powers = new double[(2 * Steps) + 1];
        foreach ((int recording, int start, int length) in Stretches(50))
        {
            double interval = set.Intervals[recording];
            var turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * nominal * interval);
            var sums = new Complex[Blocks];
            Complex phase = 1;
            for (int t = 0; t < length; t++, phase *= turn)
            {
                sums[(int)((long)t * Blocks / length)] += residuals[recording][start + t] * phase;
            }

            for (int step = -Steps; step <= Steps; step++)
            {
                var blockTurn = Complex.FromPolarCoordinates(1, -2 * Math.PI * nominal * Tolerance * step / Steps * interval * length / Blocks);
                Complex sum = 0;
                for (int block = Blocks - 1; block >= 0; block--)
                {
                    sum = (sum * blockTurn) + sums[block];
                }

                powers[step + Steps] += sum.MagnitudeSquared();
            }
        }

        return powers;
    }
}

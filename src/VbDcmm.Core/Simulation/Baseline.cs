using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>What is added to every level alike.</summary>
internal static class Baseline
{
    private const int DriftWaves = 4;

    /// <summary>A smooth random curve of mean 0: waves of a half to two periods a trace, the slowest the strongest.</summary>
    public static void AddDrift(Span<double> signal, double range, SeededRandom random)
    {
        if (range == 0 || signal.Length < 2)
        {
            return;
        }

        var drift = new double[signal.Length];
        for (int wave = 1; wave <= DriftWaves; wave++)
        {
            AddWave(drift, Normal.Sample(random, 0, 1.0 / wave), cyclesPerFrame: wave / 2.0 / signal.Length, random);
        }

        double mean = drift.Average(), scale = range / (drift.Max() - drift.Min());
        for (int t = 0; t < signal.Length; t++)
        {
            signal[t] += (drift[t] - mean) * scale;
        }
    }

    /// <summary>The mains frequency and its harmonics, each with a random phase. A frame that averages weakens them.</summary>
    public static void AddHum(Span<double> signal, TraceModel model, SeededRandom random)
    {
        double[] amplitudes = model.Apparatus.HumAmplitudes;
        for (int harmonic = 1; harmonic <= amplitudes.Length; harmonic++)
        {
            double cyclesPerFrame = harmonic * model.Apparatus.Hum * (model.FrameTime ?? 1);
            double passed = model.Exposure == FrameExposure.Averaged ? Trig.Sinc(cyclesPerFrame) : 1;
            AddWave(signal, amplitudes[harmonic - 1] * passed, cyclesPerFrame, random);
        }
    }

    private static void AddWave(Span<double> signal, double amplitude, double cyclesPerFrame, SeededRandom random)
    {
        double phase = random.NextDouble();
        for (int t = 0; t < signal.Length; t++)
        {
            signal[t] += amplitude * double.SinPi(2 * (phase + (cyclesPerFrame * t)));
        }
    }
}

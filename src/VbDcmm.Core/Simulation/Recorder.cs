using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Simulation;

/// <summary>Turns a molecule's stays into what an instrument would record. It knows nothing of the kinetics.</summary>
internal sealed class Recorder(TraceModel model)
{
    private const int FramesBetweenChecks = 1 << 16;

    // An outlier lies up to this many spans of the levels away, or brings this many frames' worth of photons.
    private const double OutlierReach = 5;

    private readonly Apparatus apparatus = model.Apparatus;
    private readonly SmoothedSignal? smoothed = model.Apparatus.Smooths ? new(model) : null;

    /// <param name="name">What to call the trace.</param>
    /// <param name="stays">The molecule's path.</param>
    /// <param name="meanOf">The signal of a node.</param>
    /// <param name="levels">The level at the middle of each frame, from 1.</param>
    /// <param name="draws">This trace's random numbers.</param>
    /// <param name="cancellation">Stops a long recording.</param>
    public TimeTrace Record(string name, IEnumerable<Stay> stays, Func<int, double> meanOf, byte[] levels, Draws draws, CancellationToken cancellation)
    {
        var signal = new double[levels.Length];
        if (smoothed is null)
        {
            Expose(stays, meanOf, signal, model.Exposure, cancellation);
        }
        else
        {
            smoothed.Follow(stays, meanOf, signal, cancellation);
        }

        double[]? light = Between(apparatus.BlinkRate, apparatus.BlinkTime, signal.Length, draws.For(Draws.Use.Blinks), cancellation);
        Flaws.Shift(signal, Between(apparatus.ShiftRate, apparatus.ShiftTime, signal.Length, draws.For(Draws.Use.Shifts), cancellation), apparatus.Shift);
        if (!apparatus.CountsPhotons)
        {
            Dim(signal, light);
        }

        Baseline.AddDrift(signal, apparatus.Drift, draws.For(Draws.Use.Drift));
        Baseline.AddHum(signal, model, draws.For(Draws.Use.Hum));
        if (apparatus.CountsPhotons)
        {
            return Count(name, signal, light, draws, cancellation);
        }

        AddNoise(signal, levels, draws.For(Draws.Use.Noise), cancellation);
        AddOutliers(signal, draws.For(Draws.Use.Outliers));
        Flaws.Clip(signal, apparatus.Clip);
        return new(name, new FrameSeries(signal));
    }

    private static void Expose(IEnumerable<Stay> stays, Func<int, double> meanOf, Span<double> signal, FrameExposure exposure, CancellationToken cancellation)
    {
        foreach (Stay stay in stays)
        {
            cancellation.ThrowIfCancellationRequested();
            double mean = meanOf(stay.Node);
            int first = (int)stay.Start, last = (int)Math.Ceiling(stay.End) - 1;
            if (exposure == FrameExposure.Instant)
            {
                signal[stay.Frames].Fill(mean);
            }
            else if (first < last)
            {
                signal[first] += (first + 1 - stay.Start) * mean;
                signal[(first + 1)..last].Fill(mean);
                signal[last] += (stay.End - last) * mean;
            }
            else
            {
                signal[first] += (stay.End - stay.Start) * mean;
            }
        }
    }

    private static void Dim(Span<double> signal, double[]? light)
    {
        for (int t = 0; t < light?.Length; t++)
        {
            signal[t] *= light[t];
        }
    }

    /// <summary>The share of each frame that lies between episodes, such as blinks; null if there are none.</summary>
    private double[]? Between(double rate, double meanLength, int frameCount, SeededRandom random, CancellationToken cancellation)
    {
        if (rate == 0)
        {
            return null;
        }

        var inOrOut = new GeneratorLaw([0, 1 / meanLength, rate, 0], Levels: [0, 1], States: [0, 0], First: null);
        var shares = new double[frameCount];
        Expose(new JumpChain(inOrOut, model.FrameTime ?? 1, continuous: true).Walk(frameCount, random), node => node, shares, model.Exposure, cancellation);
        return shares;
    }

    /// <summary>Two independent Poisson counts: the same as a Poisson total that is split binomially.</summary>
    private TimeTrace Count(string name, double[] signal, double[]? light, Draws draws, CancellationToken cancellation)
    {
        SeededRandom random = draws.For(Draws.Use.Noise), outliers = draws.For(Draws.Use.Outliers);
        double photons = apparatus.PhotonCount ?? 1;
        double flash = OutlierReach * photons * (apparatus.OneChannel ? model.Levels[^1] : 1);
        double Draw(double mean) => mean + apparatus.BackgroundCount > 0 ? Poisson.Sample(random, mean + apparatus.BackgroundCount) : 0;
        int length = apparatus.OneChannel ? 0 : signal.Length;
        double[] donor = new double[length], acceptor = new double[length];
        for (int t = 0; t < signal.Length; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            double emitted = photons * (light?[t] ?? 1);
            double stray = outliers.NextDouble() < apparatus.OutlierShare ? flash : 0;
            if (apparatus.OneChannel)
            {
                signal[t] = Draw((emitted * Math.Max(0, signal[t])) + stray);
                continue;
            }

            // Drift, or a molecule's own shift, cannot take an efficiency past its ends.
            double efficiency = Math.Clamp(signal[t], 0, 1);
            double toDonor = outliers.Next(2) * stray;
            donor[t] = Draw((emitted * (1 - efficiency)) + toDonor);
            acceptor[t] = Draw((emitted * efficiency) + stray - toDonor);
            signal[t] = donor[t] + acceptor[t] > 0 ? acceptor[t] / (donor[t] + acceptor[t]) : double.NaN;
        }

        var trace = new TimeTrace(name, new FrameSeries(signal));
        return apparatus.OneChannel ? trace : trace with { Donor = new(donor), Acceptor = new(acceptor) };
    }

    private void AddNoise(double[] signal, byte[] levels, SeededRandom random, CancellationToken cancellation)
    {
        if (apparatus.NoiseSkewness != 0)
        {
            Flaws.AddSkewedNoise(signal, levels, model.Noise.Span, apparatus.NoiseSkewness, random);
            return;
        }

        if (smoothed is null && apparatus.NoiseCorrelation == 0)
        {
            AddWhiteNoise(signal, levels, model.Noise.Span, random, cancellation);
            return;
        }

        var noise = new double[signal.Length];
        if (smoothed is null)
        {
            AddWhiteNoise(noise, levels, [1], random, cancellation);
            double memory = apparatus.NoiseCorrelation, fresh = Math.Sqrt(1 - (memory * memory));
            for (int t = 1; t < noise.Length; t++)
            {
                noise[t] = (memory * noise[t - 1]) + (fresh * noise[t]);
            }
        }
        else
        {
            smoothed.Noise(noise, random, cancellation);
        }

        for (int t = 0; t < signal.Length; t++)
        {
            signal[t] += noise[t] * model.Noise[model.Noise.Count > 1 ? levels[t] - 1 : 0];
        }
    }

    private void AddWhiteNoise(double[] signal, byte[] levels, ReadOnlySpan<double> widths, SeededRandom random, CancellationToken cancellation)
    {
        for (long from = 0; from < signal.Length; from += FramesBetweenChecks)
        {
            cancellation.ThrowIfCancellationRequested();
            int length = (int)Math.Min(FramesBetweenChecks, signal.Length - from);
            AddDeviates(signal.AsSpan((int)from, length), levels.AsSpan((int)from), widths, random);
        }
    }

    private void AddOutliers(Span<double> signal, SeededRandom random)
    {
        double span = model.Levels.Count > 1 ? model.Levels[^1] - model.Levels[0] : 10 * model.Noise[0];
        for (int t = 0; apparatus.OutlierShare > 0 && t < signal.Length; t++)
        {
            signal[t] += random.NextDouble() < apparatus.OutlierShare ? OutlierReach * span * ((2 * random.NextDouble()) - 1) : 0;
        }
    }

    /// <summary>The polar method: Marsaglia's gives two normal deviates a point, Bailey's (1994) one of Student's t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDeviates(Span<double> signal, ReadOnlySpan<byte> levels, ReadOnlySpan<double> widths, SeededRandom random)
    {
        int stride = widths.Length > 1 ? 1 : 0;
        for (int t = 0; t < signal.Length;)
        {
            double u = (2 * random.NextDouble()) - 1, v = (2 * random.NextDouble()) - 1, square = (u * u) + (v * v);
            if (square is >= 1 or 0)
            {
                continue;
            }

            double radius = Math.Sqrt((model.NoiseDegreesOfFreedom is double freedom
                ? (freedom - 2) * (Math.Pow(square, -2 / freedom) - 1)
                : -2 * Math.Log(square)) / square);
            signal[t] += u * radius * widths[stride * (levels[t] - 1)];
            if (++t < signal.Length && model.NoiseDegreesOfFreedom is null)
            {
                signal[t] += v * radius * widths[stride * (levels[t] - 1)];
                t++;
            }
        }
    }
}

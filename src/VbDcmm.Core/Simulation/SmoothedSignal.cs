using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>Records through a <see cref="Response"/>. Levels and white noise pass it separately, so that the noise's size can be set.</summary>
internal sealed class SmoothedSignal
{
    private const int Steps = Response.StepsPerFrame;

    private readonly TraceModel model;
    private readonly double noiseGain;

    public SmoothedSignal(TraceModel model)
    {
        this.model = model;

        // The variance of filtered white noise is the sum of the squares of the response to one pulse.
        Response response = Settled(0);
        var window = new double[model.Exposure == FrameExposure.Averaged ? Steps : 1];
        double variance = 0;
        for (int step = 0; step < response.Settling + Steps; step++)
        {
            window[step % window.Length] = response.Advance(step == 0 ? 1 : 0);
            variance += Math.Pow(window.Average(), 2);
        }

        noiseGain = Math.Sqrt(variance);
    }

    /// <summary>Writes the response to the stays. Before the trace the molecule rests in its first node, and after it in its last.</summary>
    public void Follow(IEnumerable<Stay> stays, Func<int, double> meanOf, Span<double> signal, CancellationToken cancellation)
    {
        using IEnumerator<Stay> walk = stays.GetEnumerator();
        walk.MoveNext();
        double mean = meanOf(walk.Current.Node), end = walk.Current.End * Steps;
        long step = 0;
        Sample(Settled(mean), MeanOfNextStep, signal, cancellation);

        double MeanOfNextStep()
        {
            double from = step++, sum = 0;
            while (end < step)
            {
                sum += (end - from) * mean;
                from = end;
                (mean, end) = walk.MoveNext() ? (meanOf(walk.Current.Node), walk.Current.End * Steps) : (mean, double.PositiveInfinity);
            }

            return sum + ((step - from) * mean);
        }
    }

    /// <summary>Writes stationary noise of unit variance.</summary>
    public void Noise(Span<double> noise, SeededRandom random, CancellationToken cancellation)
    {
        Response response = Settled(0);
        double Pulse() => Normal.Sample(random, 0, 1 / noiseGain);
        for (int step = 0; step < response.Settling; step++)
        {
            response.Advance(Pulse());
        }

        Sample(response, Pulse, noise, cancellation);
    }

    private Response Settled(double rest) => new(model.Apparatus, model.FrameTime ?? 1, rest);

    private void Sample(Response response, Func<double> input, Span<double> frames, CancellationToken cancellation)
    {
        for (int step = 0; step < response.Delay; step++)
        {
            response.Advance(input());
        }

        for (int t = 0; t < frames.Length; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            double sum = 0, middle = 0;
            for (int step = 1; step <= Steps; step++)
            {
                double output = response.Advance(input());
                sum += output;
                middle = step == Steps / 2 ? output : middle;
            }

            frames[t] = model.Exposure == FrameExposure.Averaged ? sum / Steps : middle;
        }
    }
}

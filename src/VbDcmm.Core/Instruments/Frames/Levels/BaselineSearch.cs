using System.Runtime.CompilerServices;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>Proposes a drifting baseline: how closely its knots should lie, and where to start it.</summary>
internal static class BaselineSearch
{
    /// <summary>Anything faster than a knot in this many samples is noise, not drift.</summary>
    public const int ClosestKnots = 128;

    /// <summary>The size of the drift that is expected, in the set's units: a quarter of the signal's range.</summary>
    public const double Size = 0.25;

    /// <summary>A baseline that slips by a level moves by over this share of their gap between two such knots.</summary>
    public const double FastDrift = 0.6;

    // A stiff baseline has this many spans in the longest recording.
    private const int StiffSpans = 12;

    public static int StiffSpacing(FrameSet set) => Math.Max(ClosestKnots, set.Signals[0].Length / StiffSpans);

    /// <summary>The spacing at which the residuals' block means promise the most evidence, and that promise in nats: a score test.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int Spacing, double Gain) Promise(float[][] slopes, double size)
    {
        int longest = slopes.Max(recording => recording.Length);
        double information = slopes.Sum(recording => Numerics.FloatRows.Dot(recording, recording)) / slopes.Sum(recording => (double)recording.Length);
        double[][] sums = Array.ConvertAll(slopes, recording => recording.Chunk(ClosestKnots / 2).Select(block => (double)block.Sum()).ToArray());
        (int Spacing, double Gain) best = (Math.Max(longest, ClosestKnots), double.NegativeInfinity);
        for (int block = ClosestKnots / 2; block < longest; block *= 2)
        {
            double variance = information * block;
            double shrinkage = 1 / (1 + (1 / (variance * size * size)));
            double cost = Math.Log(1 + (variance * size * size));
            double gain = sums.Where(recording => recording.Length > 1).Sum(recording => recording.Sum(sum => ((shrinkage * sum * sum / variance) - cost) / 2));

            // A smooth spline does as well as steps with half as many knots.
            best = gain > best.Gain ? (2 * block, gain) : best;
            sums = Array.ConvertAll(sums, recording => recording.Chunk(2).Select(pair => pair.Sum()).ToArray());
        }

        return best;
    }

    /// <summary>A start whose baseline follows a curve, with levels from the histogram of what that leaves.</summary>
    public static FrameStart Afresh(FrameSet set, FrameSetup setup, int levelCount, int spacing, Func<int, int, double> curve)
    {
        var spline = new BaselineSpline(set, spacing, Size);
        FrameStart start = LevelStarts.FromHistogram(set, setup.With(spline), levelCount, curve);
        return start with
        {
            Estimate =
            start.Estimate with { Coefficients = start.Estimate.Coefficients.SetItem(spline.Coefficients.Name, spline.Follow(curve)) }
        };
    }

    /// <summary>The signal's running mean about its own mean, which follows the baseline where dwells are short.</summary>
    public static Func<int, int, double> RunningMean(FrameSet set, int window)
    {
        double[][] curves = Array.ConvertAll(set.Signals, signal => Centred(Smooth(signal, window)));
        return (recording, sample) => curves[recording][sample];
    }

    /// <summary>The signal with its steps taken out, which follows the baseline where dwells are long.</summary>
    public static Func<int, int, double> WithoutSteps(FrameSet set, int window)
    {
        double[][] curves = Array.ConvertAll(set.Signals, signal => Centred(Smooth(Unstep(signal, set.Noise), window / 2)));
        return (recording, sample) => curves[recording][sample];
    }

    private static double[] Centred(double[] curve)
    {
        double mean = curve.Average();
        return Array.ConvertAll(curve, value => value - mean);
    }

    /// <summary>A step is a sample far from the mean of the stay so far. Each stay is then moved to carry on from the end of the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Unstep(float[] signal, double noise)
    {
        const int Memory = 24, Edge = 1;
        const double StepWidths = 4;
        float[] result = new float[signal.Length];
        Array.Fill(result, float.NaN);
        double reached = double.NaN;
        for (int start = 0, end; start < signal.Length; start = end)
        {
            double recent = signal[start];
            for (end = start + 1; end < signal.Length && Math.Abs(signal[end] - recent) < StepWidths * noise; end++)
            {
                recent += (signal[end] - recent) / Math.Min(Memory, end - start + 1);
            }

            if (end - start < 8 * Edge)
            {
                continue;
            }

            ArraySegment<float> stay = new(signal, start + Edge, end - start - (2 * Edge));
            int ends = Math.Min(Memory, stay.Count);
            double shift = double.IsNaN(reached) ? 0 : reached - stay[..ends].Average();
            reached = stay[^ends..].Average() + shift;
            for (int t = 0; t < stay.Count; t++)
            {
                result[stay.Offset + t] = (float)(stay[t] + shift);
            }
        }

        return result;
    }

    /// <summary>A centred running mean. Where its window holds no sample it keeps its last value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Smooth(float[] signal, int window)
    {
        const float Reach = 3;
        double[] curve = new double[signal.Length];
        double sum = 0, last = 0;
        for (int t = -window / 2, count = 0; t < signal.Length; t++)
        {
            foreach ((int place, int sign) in (ReadOnlySpan<(int, int)>)[(t + (window / 2), 1), (t - (window / 2) - 1, -1)])
            {
                if (place >= 0 && place < signal.Length && !float.IsNaN(signal[place]))
                {
                    sum += sign * Math.Clamp(signal[place], -Reach, Reach);
                    count += sign;
                }
            }

            last = count > 0 ? sum / count : last;
            curve[Math.Max(t, 0)] = last;
        }

        return curve;
    }
}

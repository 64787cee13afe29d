using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using static System.FormattableString;

namespace VbDcmm.Instruments.Frames;

/// <summary>A drifting baseline: a quadratic B-spline for each recording, with evenly spaced knots.</summary>
internal sealed class BaselineSpline : ICurve
{
    private readonly int[] firsts, spans;
    private readonly int[] lengths;

    /// <param name="set">The recordings.</param>
    /// <param name="spacing">The most samples between two knots.</param>
    /// <param name="size">How far the baseline is expected to stray, in the set's units.</param>
    public BaselineSpline(FrameSet set, int spacing, double size)
    {
        Spacing = spacing;
        lengths = Array.ConvertAll(set.Signals, signal => signal.Length);
        spans = Array.ConvertAll(lengths, length => (length + spacing - 1) / spacing);
        firsts = new int[spans.Length + 1];
        for (int recording = 0; recording < spans.Length; recording++)
        {
            firsts[recording + 1] = firsts[recording] + spans[recording] + 2;
        }

        Coefficients = new(Invariant($"#baseline {spacing}"), firsts[^1], size);
    }

    public int Spacing { get; }

    public Coefficients Coefficients { get; }

    /// <summary>Coefficients that follow a curve, given for each recording at any sample.</summary>
    public double[] Follow(Func<int, int, double> curve)
    {
        double[] coefficients = new double[Coefficients.Length];
        for (int recording = 0; recording < spans.Length; recording++)
        {
            for (int knot = 0; knot < spans[recording] + 2; knot++)
            {
                double centre = (knot - 0.5) * lengths[recording] / spans[recording];
                coefficients[firsts[recording] + knot] = curve(recording, (int)Math.Clamp(centre, 0, lengths[recording] - 1));
            }
        }

        return coefficients;
    }

    public double At(double[] coefficients, int recording, int sample)
    {
        Span<float> value = [0];
        Subtract(new(recording, sample, 1, IsLast: false), coefficients, value);
        return -value[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(Piece piece, double[] coefficients, Span<float> samples)
    {
        double perSample = (double)spans[piece.Recording] / lengths[piece.Recording];
        for (int t = 0; t < samples.Length;)
        {
            int span = SpanOf(piece, t);
            ReadOnlySpan<double> c = coefficients.AsSpan(firsts[piece.Recording] + span, 3);
            (double constant, double linear, double square) = ((c[0] + c[1]) / 2, c[1] - c[0], (c[0] - (2 * c[1]) + c[2]) / 2);
            for (int end = EndOf(piece, span); t < end; t++)
            {
                double u = ((piece.Start + t) * perSample) - span;
                samples[t] -= (float)(constant + (u * (linear + (u * square))));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TermSlopes Collect(Piece piece, ReadOnlySpan<float> slopes, double precision)
    {
        double perSample = (double)spans[piece.Recording] / lengths[piece.Recording];
        int firstSpan = SpanOf(piece, 0);
        double[] gradient = new double[SpanOf(piece, piece.Length - 1) - firstSpan + 3];
        double[] information = new double[gradient.Length];
        for (int t = 0; t < slopes.Length;)
        {
            int span = SpanOf(piece, t);
            int end = EndOf(piece, span);
            int place = span - firstSpan;

            // The mean squares of the three pieces of a quadratic B-spline.
            information[place] += precision * (end - t) * 0.05;
            information[place + 1] += precision * (end - t) * 0.45;
            information[place + 2] += precision * (end - t) * 0.05;
            double zeroth = 0, first = 0, second = 0;
            for (; t < end; t++)
            {
                double u = ((piece.Start + t) * perSample) - span;
                zeroth += slopes[t];
                first += slopes[t] * u;
                second += slopes[t] * u * u;
            }

            gradient[place] += (zeroth / 2) - first + (second / 2);
            gradient[place + 1] += (zeroth / 2) + first - second;
            gradient[place + 2] += second / 2;
        }

        return new(firsts[piece.Recording] + firstSpan, gradient, information);
    }

    private int SpanOf(Piece piece, int t) => (int)((long)(piece.Start + t) * spans[piece.Recording] / lengths[piece.Recording]);

    /// <summary>The first of the piece's samples that lies beyond a span.</summary>
    private int EndOf(Piece piece, int span) =>
        (int)Math.Min(piece.Length, ((((span + 1L) * lengths[piece.Recording]) + spans[piece.Recording] - 1) / spans[piece.Recording]) - piece.Start);
}

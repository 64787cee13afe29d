using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Mains hum: some harmonics of one frequency. The mains wanders, so each stretch of a hundred cycles has its own amplitudes and
/// phases. The waveform is kept as a table over one cycle.
/// </summary>
internal sealed class Hum : ICurve
{
    /// <summary>The cycles in a stretch. The mains keeps within about 0.02 Hz, which slips a twentieth of a cycle in that time.</summary>
    public const int StretchCycles = 100;

    private const int BinsPerPeriod = 32, FewestBins = 256;

    private readonly FrameSet set;
    private readonly int[] firsts, stretchLengths;
    private readonly float[][] waves;

    /// <param name="set">The recordings.</param>
    /// <param name="frequency">In Hz.</param>
    /// <param name="harmonics">Rising; the fundamental is 1.</param>
    /// <param name="size">The amplitude that is expected, in the set's units.</param>
    public Hum(FrameSet set, double frequency, int[] harmonics, double size)
    {
        (this.set, Frequency, Harmonics) = (set, frequency, harmonics);
        int bins = Math.Max(FewestBins, BinsPerPeriod * harmonics[^1]);
        waves =
        [
            .. from harmonic in harmonics
               from phase in new[] { 0, Math.PI / 2 }
               select Enumerable.Range(0, bins).Select(bin => (float)Math.Cos((2 * Math.PI * harmonic * (bin + 0.5) / bins) - phase)).ToArray(),
        ];
        stretchLengths = [.. set.Signals.Select((signal, recording) => StretchLength(signal.Length, frequency * set.Intervals[recording]))];
        firsts = new int[stretchLengths.Length + 1];
        for (int recording = 0; recording < stretchLengths.Length; recording++)
        {
            firsts[recording + 1] = firsts[recording] + (waves.Length * (((set.Signals[recording].Length - 1) / stretchLengths[recording]) + 1));
        }

        Coefficients = new(Invariant($"#hum {frequency} x {string.Join(',', harmonics)}"), firsts[^1], size);
    }

    public double Frequency { get; }

    public int[] Harmonics { get; }

    public Coefficients Coefficients { get; }

    /// <summary>The samples in each of a recording's equal stretches.</summary>
    public static int StretchLength(int samples, double cyclesPerSample)
    {
        // However slow the sampling, a stretch needs many more samples than it has coefficients.
        const int Fewest = 500;
        int stretches = (int)Math.Ceiling(samples / Math.Max(Fewest, StretchCycles / cyclesPerSample));
        return (samples + stretches - 1) / stretches;
    }

    /// <summary>Adds up values by their phase in the cycle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fold(ReadOnlySpan<float> values, int start, double cyclesPerSample, Span<float> cycle)
    {
        (uint phase, uint step) = Phase(start, cyclesPerSample);
        cycle.Clear();
        for (int t = 0; t < values.Length; t++, phase += step)
        {
            cycle[(int)(((ulong)phase * (uint)cycle.Length) >> 32)] += values[t];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(Piece piece, double[] coefficients, Span<float> samples)
    {
        Span<float> cycle = stackalloc float[waves[0].Length];
        int stretchLength = stretchLengths[piece.Recording];
        for (int t = 0; t < samples.Length;)
        {
            int stretch = (piece.Start + t) / stretchLength;
            cycle.Clear();
            for (int wave = 0; wave < waves.Length; wave++)
            {
                FloatRows.AddScaled(cycle, waves[wave], (float)coefficients[firsts[piece.Recording] + (stretch * waves.Length) + wave]);
            }

            (uint phase, uint step) = Phase(piece.Start + t, Frequency * set.Intervals[piece.Recording]);
            for (int end = Math.Min(samples.Length, ((stretch + 1) * stretchLength) - piece.Start); t < end; t++, phase += step)
            {
                samples[t] -= cycle[(int)(((ulong)phase * (uint)cycle.Length) >> 32)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TermSlopes Collect(Piece piece, ReadOnlySpan<float> slopes, double precision)
    {
        Span<float> cycle = stackalloc float[waves[0].Length];
        int stretchLength = stretchLengths[piece.Recording];
        int firstStretch = piece.Start / stretchLength;
        double[] gradient = new double[(((piece.Start + piece.Length - 1) / stretchLength) - firstStretch + 1) * waves.Length];
        double[] information = new double[gradient.Length];
        for (int t = 0, place = 0, end; t < slopes.Length; t = end)
        {
            end = Math.Min(slopes.Length, ((((piece.Start + t) / stretchLength) + 1) * stretchLength) - piece.Start);
            Fold(slopes[t..end], piece.Start + t, Frequency * set.Intervals[piece.Recording], cycle);
            for (int wave = 0; wave < waves.Length; wave++, place++)
            {
                gradient[place] = FloatRows.Dot(cycle, waves[wave]);
                information[place] = precision * (end - t) / 2;
            }
        }

        return new(firsts[piece.Recording] + (firstStretch * waves.Length), gradient, information);
    }

    /// <summary>A sample's phase and the step to the next, with a whole cycle as 2^32, so that they wrap by themselves.</summary>
    private static (uint Phase, uint Step) Phase(int sample, double cyclesPerSample)
    {
        uint step = (uint)(ulong)Math.Round(cyclesPerSample % 1 * 4294967296.0);
        return (step * (uint)sample, step);
    }
}

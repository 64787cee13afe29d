using System.Runtime.CompilerServices;

namespace VbDcmm.Traces;

/// <summary>
/// A signal's own units, from quantiles, which outliers do not move. The filter works on (signal - Origin) / Unit and takes
/// every prior from here, so its path does not depend on how the signal was scaled.
/// </summary>
/// <param name="Origin">The median.</param>
/// <param name="Unit">The span of the bulk of the values.</param>
/// <param name="Noise">A first guess at a level's width, in units.</param>
/// <param name="LeastWidth">The floor under every width, in units.</param>
/// <param name="Present">The frames that are not missing.</param>
internal sealed record SignalScale(double Origin, double Unit, double Noise, double LeastWidth, int Present)
{
    private const int SampleSize = 200;
    private const double NoiseFreeWidth = 1e-4, WidthOfStep = 0.4;

    // The lower quartile of the distance between two standard normal deviates. A median would be spoilt by fast transitions.
    private const double QuartileStep = 0.4506;

    /// <summary>
    /// The density of outliers: flat, as if over four times the bulk's span, but with no end. Where the bulk is one level,
    /// 200 noise widths keep it thin enough that short visits to a rare level are not taken for outliers.
    /// </summary>
    public double OutlierDensity => 1 / Math.Max(4, 200 * Noise);

    /// <summary>The middle of the bulk's span, which unlike the median does not jump to the more used level.</summary>
    public double Middle { get; private init; }

    /// <summary>The most frames in a row that have one value.</summary>
    public int LongestFlatRun { get; private init; }

    /// <summary>Whether the noise is far wider than any rounding, so that values do not repeat by chance.</summary>
    public bool IsFinelyGraded => LeastWidth < 0.1 * Noise;

    /// <summary>The step that the values were rounded to, in units; 0 if they are finely graded, or have no noise.</summary>
    public double Rounding => IsFinelyGraded || LeastWidth == NoiseFreeWidth ? 0 : LeastWidth / WidthOfStep;

    /// <param name="signal">With at least two frames present.</param>
    /// <param name="present">How many frames are not missing.</param>
    /// <param name="levelCount">A signal with no more values than this has no noise.</param>
    public static SignalScale Of(ReadOnlySpan<double> signal, int present, int levelCount)
    {
        int size = Math.Min(present - 1, SampleSize * (1 + (present / 10_000)));
        double[] values = new double[size + 1], steps = new double[size];
        (double least, double most, int flat) = Sample(signal, present, values, steps);
        Array.Sort(values);
        Array.Sort(steps);
        double origin = values[size / 2], bulk = values[size - (size / 20)] - values[size / 20];
        double middle = values[size / 20] + (bulk / 2);
        double unit = bulk > 0 ? bulk : most > least ? most - least : origin != 0 ? Math.Abs(origin) : 1;
        (double quantum, int commonest) = Ties(values, levelCount);
        int ties = steps.AsSpan().LastIndexOf(0) + 1;
        if (commonest >= 0.98 * values.Length || ties == size)
        {
            return new(origin, unit, NoiseFreeWidth, NoiseFreeWidth, present) { Middle = middle };
        }

        double noise = Math.Min(steps[ties + ((size - ties) / 4)] / QuartileStep * (size - ties) / size / unit, 0.5);

        // On rounded data, a level narrower than the rounding would sit on one value and claim a probability above 1.
        double leastWidth = Math.Max(Math.Max(WidthOfStep * quantum / unit, 0.05 * noise), 1e-9);
        return new(origin, unit, Math.Max(noise, leastWidth), leastWidth, present) { LongestFlatRun = flat, Middle = middle };
    }

    public double ToUnits(double value) => (value - Origin) / Unit;

    public double ToSignal(double value) => Origin + (value * Unit);

    /// <summary>Takes a frame from each equal stretch, and its distance from the one before. Returns the range and longest flat run of all frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Least, double Most, int Flat) Sample(ReadOnlySpan<double> signal, int present, double[] values, double[] steps)
    {
        double previous = 0, least = double.PositiveInfinity, most = double.NegativeInfinity, stride = (double)present / values.Length;
        int seen = 0, taken = 0, due = 0, run = 0, flat = 0;
        foreach (double value in signal)
        {
            if (double.IsNaN(value))
            {
                continue;
            }

            if (seen++ >= due && taken < values.Length)
            {
                if (taken > 0)
                {
                    steps[taken - 1] = Math.Abs(value - previous);
                }

                // The golden ratio varies the place within the stretch, so that a periodic signal is sampled fairly.
                values[taken++] = value;
                double place = taken * 0.6180339887498949;
                due = (int)((taken * stride) + ((place - Math.Floor(place)) * (stride - 1)));
            }

            run = value == previous ? run + 1 : 1;
            flat = Math.Max(flat, run);
            previous = value;
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        return (least, most, flat);
    }

    /// <summary>The least gap between different values, and how many frames the commonest few values hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Quantum, int Commonest) Ties(double[] sorted, int few)
    {
        double quantum = double.PositiveInfinity;
        List<int> repeats = [];
        for (int i = 1, start = 0; i <= sorted.Length; i++)
        {
            if (i == sorted.Length || sorted[i] > sorted[start])
            {
                quantum = i < sorted.Length ? Math.Min(quantum, sorted[i] - sorted[start]) : quantum;
                if (i - start > 1)
                {
                    repeats.Add(i - start);
                }

                start = i;
            }
        }

        repeats.Sort();
        return (quantum, repeats.TakeLast(few).Sum());
    }
}

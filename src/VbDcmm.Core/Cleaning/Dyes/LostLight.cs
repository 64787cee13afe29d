using MathNet.Numerics.Statistics;
using VbDcmm.Fitting.Filtering;

namespace VbDcmm.Cleaning;

/// <summary>Finds where a brightness falls to the background: donor plus acceptor for the donor, or the directly excited acceptor.</summary>
internal static class LostLight
{
    /// <summary>Light that is briefer than this, in a dark trace, is not a molecule.</summary>
    public const int LongestFlash = 10;

    /// <summary>A dye goes out at once: by this many noise widths, and by this share of the whole fall.</summary>
    public const double LeastFall = 5, LeastSharpness = 0.6;

    /// <summary>Under this share of the light, a level is dark whatever else it shows.</summary>
    public const double NearZero = 0.25;

    private const int MostLevels = 4;

    // This share of the bright level holds a drifting background together.
    private const double SameFloor = 0.2;

    // A background that is still in the data may be this share of the light above it, or this share if the user has subtracted it.
    private const double HighestFloor = 0.75, HighestResidue = 0.4;

    // A level nearer to the dark than this many noise widths is the drift of a background that was subtracted.
    private const double LeastLight = 3;

    // Donor and acceptor that are more anticorrelated than this, beyond chance, are making transitions.
    private const double TransitionCorrelation = -0.3;

    /// <param name="fit">The levels of the brightness, from <see cref="Levels"/>.</param>
    /// <param name="subtracted">Whether the background is known to be gone.</param>
    /// <param name="donor">With <paramref name="acceptor"/>, the parts of the brightness, if it has any.</param>
    /// <param name="acceptor">The other part.</param>
    public static Darkness Find(FilteredTrace fit, bool subtracted, double[]? donor = null, double[]? acceptor = null)
    {
        double[] values = fit.Trace.Signal.ToArray();
        // A flash of the other laser is no measure of the molecule's light.
        double top = fit.Levels.Where((_, i) => i == 0 || fit.LevelPath.Span.Count((byte)(i + 1)) >= LongestFlash).Last();
        if (fit.Levels[^1] < fit.Widths[^1] || top < Intensity.Noise(Intensity.Where(values, _ => true)))
        {
            return Darkness.Everywhere(values, dark: true);
        }

        int least = fit.Levels.Count(level => level < fit.Levels[0] + (SameFloor * (top - fit.Levels[0])));
        for (int count = Math.Max(least, 1); count < fit.LevelCount; count++)
        {
            var found = Darkness.Of(fit, count, fit.Levels[count - 1]);
            double[] dark = Intensity.Where(values, t => found[t]);
            double floor = dark.Median(), light = Intensity.Where(values, t => !found[t]).Median(), fall = fit.Levels[count] - floor;
            bool isDrift = fall < LeastLight * Intensity.Noise(dark);
            if (floor <= NearZero * light && floor <= HighestResidue * fit.Levels[count] && !isDrift)
            {
                return found;
            }

            if (MayBeBackground(floor, light, subtracted) && fall >= LeastFall * Intensity.Noise(dark)
                && Step(values, found) >= LeastSharpness * fall && (donor is null || IsBackground(donor, acceptor!, found)))
            {
                return found;
            }
        }

        return Darkness.Of(fit, 0, floor: 0);
    }

    public static bool MayBeBackground(double floor, double light, bool subtracted) => floor <= (subtracted ? HighestResidue : HighestFloor) * light;

    public static bool ShowsTransitions(double[] donor, double[] acceptor) =>
        Correlation.Pearson(donor, acceptor) < TransitionCorrelation - (2 / Math.Sqrt(donor.Length));

    public static FilteredTrace? Levels(double[] brightness, CancellationToken cancellation) => Intensity.Levels(brightness, MostLevels, Exposure.Instant, cancellation);

    /// <summary>The typical change across the edges of dark stretches, leaving out the frame that the edge may fall in.</summary>
    private static double Step(double[] values, Darkness dark) => Enumerable.Range(2, Math.Max(0, values.Length - 3))
        .Where(t => dark[t] != dark[t - 1])
        .Select(t => Math.Max(Math.Abs(values[t - 2] - values[t]), Math.Abs(values[t - 1] - values[t + 1])))
        .Where(double.IsFinite)
        .Median();

    /// <summary>
    /// Unless gamma is 1, FRET levels differ in brightness too; but then one channel rises as the other falls.
    /// In the dark neither channel is above its least in the light, and no transitions go on.
    /// </summary>
    private static bool IsBackground(double[] donor, double[] acceptor, Darkness dark)
    {
        double[] darkDonor = Intensity.Where(donor, t => dark[t]), darkAcceptor = Intensity.Where(acceptor, t => dark[t]);
        return IsLeast(darkDonor, donor) && IsLeast(darkAcceptor, acceptor) && !ShowsTransitions(darkDonor, darkAcceptor);

        bool IsLeast(double[] floor, double[] channel) => floor.Median() <= Intensity.Where(channel, t => !dark[t]).Quantile(0.1) + (2 * Intensity.Noise(floor));
    }
}

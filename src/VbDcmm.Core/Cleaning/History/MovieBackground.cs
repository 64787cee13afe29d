using MathNet.Numerics.Statistics;

namespace VbDcmm.Cleaning;

/// <summary>
/// The background of a movie, from the spots that go dark. It tells what one trace cannot: whether a spot's dimmest level is darkness
/// or a molecule, and whether a spot that never changes is a molecule that outlasts the movie, or nothing at all.
/// </summary>
internal sealed class MovieBackground
{
    // Shares of a spot's light: what may be left in the dark above the movie's background, and a background too small to subtract.
    private const double Residue = 0.25, Negligible = 0.03;

    // The share of spots that may read less than the background, and how far a few backgrounds may scatter, as a share of the light.
    private const double MostBelow = 0.1, Sharp = 0.05;

    // A spot's background lies within this many spreads of the movie's.
    private const double MostSpreads = 4;

    // Faint light under this share of a usual molecule's is a neighbour's glow, or a directly excited acceptor.
    // On a spot that is never dark, light under the second share may be only a higher background.
    private const double LeastLight = 0.25, LeastSteadyLight = 0.5;

    private readonly double noise, brightness;
    private readonly bool trustsEach;

    /// <param name="spots">Those of one movie.</param>
    /// <param name="subtracted">Whether the background is known to be gone.</param>
    public MovieBackground(IReadOnlyCollection<Light> spots, bool subtracted)
    {
        bool isMovie = spots.Count >= Intensity.FewestSpots;

        bool LooksDark(Light spot) => IsNear(spot, default) || (spot.FloorLooksDark && !subtracted && (isMovie || IsPlain(spot)));
        Light[] dark = [.. spots.Where(spot => (spot.FloorLasts || !isMovie) && LooksDark(spot))];
        (double donor, double donorSpread) = Intensity.CenterAndSpread(dark.Select(spot => spot.Floor.Donor));
        (double acceptor, double acceptorSpread) = Intensity.CenterAndSpread(dark.Select(spot => spot.Floor.Acceptor));
        (double rise, double share) = (dark.Select(spot => spot.Rise).Median(), (double)dark.Length / spots.Count);

        // Where few spots go dark they must agree closely, and the rest must not read less. Otherwise a second molecule left, or a dye dimmed.
        bool agree = Math.Max(donorSpread, acceptorSpread) <= (Sharp + share) * rise
            && spots.Count(spot => spot.HasLessThan(new(donor, acceptor), rise)) <= MostBelow * spots.Count;
        IsKnown = share >= 0.5 || (agree && (dark.Length >= Intensity.FewestSpots || share * Intensity.FewestSpots >= 1));
        IsDoubtful = !IsKnown && dark.Length >= Intensity.FewestSpots;
        if (IsKnown)
        {
            Level = subtracted ? default : new(donor, acceptor);
            (brightness, noise) = (rise, dark.Select(spot => spot.Noise).Median());
            Scatter = Intensity.CenterAndSpread(dark.Select(spot => spot.Floor.Total)).Spread;
            trustsEach = dark.Length < Intensity.FewestSpots && !subtracted;
        }
    }

    /// <summary>Zero if it is not known.</summary>
    public Counts Level { get; }

    public bool IsKnown { get; }

    /// <summary>Whether several spots seem to go dark, but disagree with each other or with the rest.</summary>
    public bool IsDoubtful { get; }

    /// <summary>Whether there is a background to subtract. There is none in data that were corrected before.</summary>
    public bool IsNotable => Math.Max(Math.Abs(Level.Donor), Math.Abs(Level.Acceptor)) > Math.Max(Negligible * brightness, Transfer.DriftShare * noise);

    /// <summary>The standard deviation of donor plus acceptor between the spots that go dark.</summary>
    public double Scatter { get; }

    /// <summary>Whether the spot's dimmest level is darkness.</summary>
    public bool IsFloorOf(Light spot) =>
        IsNear(spot, Level)
        || (IsKnown && spot.FloorLooksDark && (trustsEach ? IsPlain(spot) : spot.Floor.Total - Level.Total <= MostSpreads * Scatter));

    /// <summary>Whether so much light above the background can be a molecule.</summary>
    public bool IsMolecule(Light spot, double light, bool goesDark) =>
        light > spot.Noise
        && light > Math.Min(LeastLight * brightness, Light.ClearRise * (goesDark ? spot.Noise : noise))
        && (goesDark || light > Math.Min(LeastSteadyLight * brightness, MostSpreads * Scatter));

    /// <summary>With no movie to confirm it, a background must lie well below the light, and in both channels. Otherwise it may be a dye.</summary>
    private static bool IsPlain(Light spot) => spot.Rise > Math.Max(Light.ClearRise * spot.Noise, Residue * spot.Floor.Total)
        && Math.Abs(spot.Floor.Donor - spot.Floor.Acceptor) <= Math.Max(spot.Rise / 2, (1 - Residue) * spot.Floor.Total);

    private static bool IsNear(Light spot, Counts level) =>
        spot.FloorIsLeast && spot.Floor.Total - level.Total <= Residue * (spot.Floor.Total - level.Total + spot.Rise);
}

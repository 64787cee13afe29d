using VbDcmm.Numerics;

namespace VbDcmm.Cleaning;

/// <summary>The apparent FRET of a donor alone, and how much that differs from spot to spot. It is where molecules end when their acceptor bleaches.</summary>
internal sealed record NoTransfer(double Level, double Spread, bool IsKnown)
{
    /// <summary>The apparent FRET of a usual leakage, 0.1, and of the largest that a microscope has, 0.25. Higher levels are real.</summary>
    public const double Usual = 0.095, Largest = 0.2;

    // The least spread between spots, the spread where they do not show it, and the width of the kernel that smooths their levels.
    private const double LeastSpread = 0.012, UnknownSpread = 0.02, Kernel = 0.025;

    // A lower peak is believed if it has this many spots, and this share of the highest peak's.
    private const double FewestInPeak = 2.5, LeastShare = 0.1;

    /// <summary>The spread within one spot.</summary>
    public double OwnSpread => IsKnown ? Math.Max(LeastSpread, Spread / 2) : Spread;

    /// <param name="spots">All of one microscope.</param>
    /// <param name="leakage">If it is given.</param>
    /// <param name="ceiling">Levels from here up are known to be real.</param>
    public static NoTransfer Of(IEnumerable<Transfer> spots, double? leakage, double ceiling = Largest)
    {
        Transfer[] dropping = [.. spots.Where(spot => spot.Drops)];
        double[] levels = [.. dropping.Select(spot => spot.Last!.Level).Order()];
        (double peak, double reach) = LowestPeak(levels);
        double? given = leakage / (1 + leakage);
        double[] near = Array.FindAll(levels, level => Math.Abs(level - peak) <= reach);
        (double center, double spread) = Intensity.CenterAndSpread(near);
        bool isMovie = near.Length >= Intensity.FewestSpots && Math.Abs(center - given ?? 0) < Kernel;

        // A few molecules show a large leakage only if the level is not one of their own.
        double doubt = Math.Max(0, dropping.Quantile(spot => spot.Drift, _ => 1) - LeastSpread);
        bool isKnown = center < ceiling && (center <= Usual + doubt || isMovie || dropping.Any(spot => spot.IsNew && near.Contains(spot.Last!.Level)));
        if (given is not null || isKnown)
        {
            return new(given ?? Math.Max(0, center), Math.Max(LeastSpread, isMovie ? spread : 0), IsKnown: true);
        }

        // Most end on a real level. Any few that end on a usual leakage have still bleached.
        Transfer[] lower = Array.FindAll(dropping, spot => spot.Last!.Level < Math.Min(Usual, ceiling));
        return lower.Length > 0 && lower.Length < dropping.Length ? Of(lower, leakage, ceiling) : new(Usual / 3, UnknownSpread, IsKnown: false);
    }

    /// <summary>Where it lies, and how far its levels reach.</summary>
    private static (double Level, double Reach) LowestPeak(double[] levels)
    {
        double[] grid = [.. Enumerable.Range(-20, 81).Select(i => i * Largest / 40)];
        double[] density = Array.ConvertAll(grid, at => levels.Sum(level => Math.Exp(-Math.Pow((level - at) / Kernel, 2))));
        int top = Array.IndexOf(density, density.Max());
        double fewest = levels.Length < Intensity.FewestSpots ? 0.5 : Math.Max(FewestInPeak, LeastShare * density[top]);
        bool IsPeak(int i) => grid[i] >= -Kernel && density[i] >= fewest && density[i] >= density[i + 1] && density[i..top].Min() < 0.75 * density[i];
        int peak = grid[top] < 2 * Kernel ? top : Enumerable.Range(0, top).FirstOrDefault(IsPeak, top);
        return (grid[peak], peak == top ? Usual : Math.Min(Usual, (grid[top] - grid[peak]) / 2));
    }
}

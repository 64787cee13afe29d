namespace VbDcmm.Search.Conditions;

/// <summary>Pairs the levels of two fits by their values. Each fit has at least two, rising.</summary>
/// <param name="reference">The reference's levels.</param>
/// <param name="own">The other fit's.</param>
/// <param name="isBorrowed">Whether that fit started from the reference's levels. Blur draws its own together, so their gaps are no measure.</param>
internal sealed class LevelMatch(IReadOnlyList<double> reference, IReadOnlyList<double> own, bool isBorrowed)
{
    /// <summary>Two levels are one if they are within this share of the gap to a neighbour. Each is then twice as far from any other.</summary>
    public const double SameShare = 1.0 / 3;

    /// <summary>A level that has moved by more than this share of the gap is spoken of.</summary>
    public const double MovedShare = 0.1;

    public bool IsWhole => Enumerable.Range(0, reference.Count).All(level => Partner(level) == level);

    public bool HasMoved => Enumerable.Range(0, reference.Count).Any(level => Partner(level) is int other && Distance(level, other) > MovedShare);

    /// <summary>The other fit's level that is this one of the reference; null if it has none.</summary>
    public int? Partner(int level) => Enumerable.Range(0, own.Count).Where(other => Distance(level, other) < SameShare).Cast<int?>().FirstOrDefault();

    private static double Gap(IReadOnlyList<double> levels, int level) =>
        levels.Where((_, other) => other != level).Min(value => Math.Abs(value - levels[level]));

    private double Distance(int level, int other) =>
        Math.Abs(reference[level] - own[other]) / (isBorrowed ? Gap(reference, level) : Math.Min(Gap(reference, level), Gap(own, other)));
}

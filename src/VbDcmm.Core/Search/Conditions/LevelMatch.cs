namespace VbDcmm.Search.Conditions;

/// <summary>Pairs the levels of two fits by their values.</summary>
/// <param name="reference">The reference's levels, rising.</param>
/// <param name="own">The other fit's.</param>
internal sealed class LevelMatch(IReadOnlyList<double> reference, IReadOnlyList<double> own)
{
    /// <summary>Two levels are one if they are within this share of the gap to a neighbour. Each is then twice as far from any other.</summary>
    public const double SameShare = 1.0 / 3;

    /// <summary>A level that has moved by more than this share of the gap is spoken of.</summary>
    public const double MovedShare = 0.1;

    public bool IsWhole => reference.Count == own.Count && HasAllOwn;

    /// <summary>Whether each of the other fit's levels is one of the reference's.</summary>
    public bool HasAllOwn => Enumerable.Range(0, reference.Count).Count(level => Partner(level) is not null) == own.Count;

    /// <summary>Whether none of them lies clearly beyond the reference's.</summary>
    public bool SpansOwn =>
        own[0] > reference[0] - (SameShare * Gap(reference, 0)) && own[^1] < reference[^1] + (SameShare * Gap(reference, reference.Count - 1));

    public bool HasMoved => Enumerable.Range(0, reference.Count).Any(level => Partner(level) is int other && Distance(level, other) > MovedShare);

    /// <summary>The other fit's level that is this one of the reference; null if it has none.</summary>
    public int? Partner(int level) => Enumerable.Range(0, own.Count).Where(other => Distance(level, other) < SameShare).Cast<int?>().FirstOrDefault();

    private static double Gap(IReadOnlyList<double> levels, int level) =>
        levels.Where((_, other) => other != level).Select(value => Math.Abs(value - levels[level])).DefaultIfEmpty(double.PositiveInfinity).Min();

    private double Distance(int level, int other) => Math.Abs(reference[level] - own[other]) / Math.Min(Gap(reference, level), Gap(own, other));
}

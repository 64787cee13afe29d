namespace VbDcmm.Search;

/// <summary>Which end of some levels would be shut, if they are a channel's: the end nearest zero.</summary>
/// <param name="IsTop">Whether it is the last level, as with an inward current.</param>
/// <param name="IsAtZero">Whether that level lies within half a step of zero.</param>
/// <param name="IsChannel">Whether the signal is known to be a current, or falls from zero as only a current does.</param>
internal sealed record ShutSide(bool IsTop, bool IsAtZero, bool IsChannel)
{
    /// <param name="levels">At least two, in the order of their numbers.</param>
    /// <param name="unit">The signal's.</param>
    public static ShutSide Of(IReadOnlyList<double> levels, string? unit)
    {
        bool isTop = Math.Abs(levels[^1]) < Math.Abs(levels[0]);
        (double shut, double next) = isTop ? (levels[^1], levels[^2]) : (levels[0], levels[1]);
        bool isAtZero = Math.Abs(shut) < Math.Abs(next - shut) / 2;
        return new(isTop, isAtZero, IsCurrent(unit) || (isAtZero && next < shut));
    }

    public static bool IsCurrent(string? unit) => unit is "fA" or "pA" or "nA" or "A";
}

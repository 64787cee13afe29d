using System.Globalization;

namespace VbDcmm.Traces;

/// <summary>Numbers as a reader wants them, the same in every culture.</summary>
internal static class Words
{
    private const string Plain = "−0123456789", Raised = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹";

    /// <summary>Rounded to significant digits, with no exponent unless it would be very long.</summary>
    public static string Number(double value, int digits = 3)
    {
        double size = Math.Abs(value);
        string text = !double.IsFinite(value) ? (double.IsNaN(value) ? "none" : value > 0 ? "∞" : "-∞")
            : size == 0 ? "0"
            : size is < 0.99e-6 or >= 1e7 ? value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture)
            : double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString("0.###############", CultureInfo.InvariantCulture);
        return text.Replace('-', '−');
    }

    /// <summary>One of several levels, with digits enough to tell them apart on a large offset.</summary>
    public static string Level(double value, IReadOnlyList<double> levels) =>
        Number(value,
            levels.Count < 2 ? 3 : 3 + (int)Math.Clamp(Math.Log10(1e-9 + (Math.Abs(value) / Math.Max(levels[^1] - levels[0], double.Epsilon))), 0, 10));

    /// <summary>With the decimals that give <paramref name="leader"/> three digits, so that a value and its limits match.</summary>
    public static string Beside(double value, double leader) => leader is >= 1e-4 and < 1e3
        ? value.ToString($"F{2 - (int)Math.Floor(Math.Log10(leader))}", CultureInfo.InvariantCulture)
        : Number(value);

    /// <summary>"10⁻⁶", "3×10⁵".</summary>
    public static string PowerOfTen(int factor, int power) =>
        $"{(factor == 1 ? "" : $"{factor}×")}10{string.Concat(Number(power).Select(digit => Raised[Plain.IndexOf(digit)]))}";

    /// <summary>The two parts of what <see cref="PowerOfTen"/> wrote, in plain digits; null for other text.</summary>
    public static (string Base, string Power)? SplitPower(string text) =>
        text.TrimEnd([.. Raised]) is ("10" or [_, '×', '1', '0']) and string start && start != text
        ? (start, string.Concat(text[start.Length..].Select(digit => Plain[Raised.IndexOf(digit)])))
        : null;

    public static string Whole(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>"1 trace", "1,200 traces".</summary>
    public static string Count(long count, string noun, string? plural = null) => $"{Whole(count)} {(count == 1 ? noun : plural ?? $"{noun}s")}";

    public static string Percent(double share) => $"{Number(100 * share, share is > 0.99 and < 1 ? 3 : 2)}%";

    /// <summary>"a, b and c".</summary>
    public static string List(IEnumerable<string> items) =>
        items.ToArray() is [_, _, ..] all ? $"{string.Join(", ", all[..^1])} and {all[^1]}" : string.Concat(items);
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace VbDcmm.Formats.Delimited;

/// <summary>Reads a column of clock times, with or without a date, as seconds since its first.</summary>
internal sealed partial class ClockText
{
    private static readonly string[] Dated = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy/MM/dd HH:mm:ss.FFFFFFFK"];

    private long? origin;
    private long previous;

    public bool HasRead => origin is not null;

    public bool TryRead(ReadOnlySpan<char> cell, out double seconds)
    {
        seconds = double.NaN;
        if (cell is not [>= '0' and <= '9', ..] || Ticks(cell.ToString().Replace(',', '.')) is not { } ticks)
        {
            return false;
        }

        origin ??= ticks;
        previous = ticks;
        seconds = (double)(ticks - origin.Value) / TimeSpan.TicksPerSecond;
        return true;
    }

    private long? Ticks(string text)
    {
        // A tick is 100 ns, and pandas writes nine decimals.
        int point = text.IndexOf('.'), decimals = point < 0 ? 0 : text.Skip(point + 1).TakeWhile(char.IsAsciiDigit).Count();
        text = decimals > 7 ? text.Remove(point + 8, decimals - 7) : text;
        if (DateTimeOffset.TryParseExact(text, Dated, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset moment))
        {
            return moment.UtcTicks;
        }

        if (LocalTime().Match(text) is not { Success: true } local)
        {
            return null;
        }

        // Whether day or month comes first, and the words for morning and afternoon, differ from land to land. Neither is needed:
        // of the times that read the same on a clock's face, the one nearest to the time before is meant.
        decimal Part(string name) => decimal.Parse(local.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        long ticks = (long)(((Part("hour") * 3600) + (Part("minute") * 60) + Part("second")) * TimeSpan.TicksPerSecond);
        long face = local.Groups["word"].Success ? TimeSpan.TicksPerDay / 2 : TimeSpan.TicksPerDay;
        return ticks + (HasRead ? face * (long)Math.Round((double)(previous - ticks) / face) : 0);
    }

    /// <summary>Such as 10:00:00.5, 3/5/2024 10:00:00 AM, 05-Mar-2024 10:00:00 or 5.3.2024 10.00.00.</summary>
    [GeneratedRegex(
        @"^(?:[0-9]{1,4}[./-] ?(?:[0-9]{1,2}|\p{L}{3,9})[./-] ?[0-9]{1,4}[.\s]+(?:(?<word>\p{L}[\p{L}.]{0,5})\s?)?|(?=[0-9]+:[0-9]+:))"
        + @"(?<hour>[0-9]{1,2})[:.](?<minute>[0-5][0-9])[:.](?<second>[0-5][0-9](?:\.[0-9]+)?)(?:\s?(?<word>\p{L}[\p{L}.\s]{0,5}))?(?:\s?[-+][0-9:]{4,5})?$")]
    private static partial Regex LocalTime();
}

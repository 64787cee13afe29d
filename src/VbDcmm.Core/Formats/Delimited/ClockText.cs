using System.Globalization;

namespace VbDcmm.Formats.Delimited;

/// <summary>Reads a column of clock times, with or without an ISO date, as seconds since its first.</summary>
internal sealed class ClockText
{
    private static readonly string[] Dated = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy/MM/dd HH:mm:ss.FFFFFFFK"];
    private static readonly string[] Undated = [@"h\:mm\:ss", @"h\:mm\:ss\.FFFFFFF"];

    private long? origin;
    private long previous;

    public bool HasRead => origin is not null;

    public bool TryRead(ReadOnlySpan<char> cell, out double seconds)
    {
        seconds = double.NaN;
        if (cell is not [>= '0' and <= '9', ..] || cell.Count(':') < 2 || Ticks(cell.ToString().Replace(',', '.')) is not { } ticks)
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

        if (!TimeSpan.TryParseExact(text, Undated, CultureInfo.InvariantCulture, out TimeSpan time))
        {
            return null;
        }

        // The day that puts it nearest to the time before, as a recording may pass midnight.
        long days = HasRead ? (long)Math.Round((double)(previous - time.Ticks) / TimeSpan.TicksPerDay) : 0;
        return time.Ticks + (days * TimeSpan.TicksPerDay);
    }
}

using System.Runtime.CompilerServices;

namespace VbDcmm.Formats.Delimited;

/// <summary>Lines with any line end, without a string for each and without holding the file.</summary>
internal sealed class LineReader(TextReader reader, string source, CancellationToken cancellation) : IDisposable
{
    private const int MostLinesInACell = 10;

    private char[] buffer = new char[4096];
    private int start, end;
    private bool exhausted, sawQuote;
    private long next = 1;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read had a line end. The last line of a file that was cut short has none.</summary>
    public bool Ended { get; private set; }

    /// <summary>The line is good until the next call. Line breaks inside a quoted cell stay in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        int length = FindEnd(0), breaks = 0;
        if (sawQuote && IsInsideQuotes(length))
        {
            // A quote that is not closed soon is only a character.
            int longer = length;
            while (breaks < MostLinesInACell && start + longer < end && IsInsideQuotes(longer))
            {
                longer = FindEnd(longer + BreakLength(longer));
                breaks++;
            }

            (length, breaks) = IsInsideQuotes(longer) ? (length, 0) : (longer, breaks);
        }

        int breakLength = BreakLength(length);
        line = buffer.AsSpan(start, length);
        line = line is ['\ufeff', ..] or [.., '\u001a'] ? line.Trim("\ufeff\u001a") : line;
        start += length + breakLength;
        (Number, next, Ended) = (next, next + 1 + breaks, breakLength > 0);
        return length + breakLength > 0;
    }

    public void Dispose() => reader.Dispose();

    private bool IsInsideQuotes(int length)
    {
        ReadOnlySpan<char> text = buffer.AsSpan(start, length);
        int last = text.LastIndexOf('"');
        return last >= 0 && text.Count('"') % 2 == 1 && (last == 0 || text[last - 1] is ',' or ';' or '\t' or '|' or '"');
    }

    /// <summary>CR CR LF, which comes of translating line ends twice, is one break.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BreakLength(int at) => buffer.AsSpan(start + at, end - start - at) switch
    {
        [] => 0,
        ['\r', '\r', '\n', ..] => 3,
        ['\r', '\n', ..] => 2,
        _ => 1,
    };

    /// <summary>The offset of the next line end, read far enough that the whole break is in the buffer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindEnd(int from)
    {
        while (true)
        {
            int found = buffer.AsSpan(start + from, end - start - from).IndexOfAny('\r', '\n');
            from = found < 0 ? end - start : from + found;
            if (from > ReadLimits.LineLength)
            {
                throw ReadLimits.Exceeded(source, "characters in a line", ReadLimits.LineLength, next);
            }

            if (exhausted || start + from + 3 <= end)
            {
                return from;
            }

            Fill();
        }
    }

    private void Fill()
    {
        cancellation.ThrowIfCancellationRequested();
        char[] target = end - start > buffer.Length / 2 ? new char[buffer.Length * 2] : buffer;
        Array.Copy(buffer, start, target, 0, end - start);
        (buffer, end, start) = (target, end - start, 0);
        int read = reader.ReadBlock(buffer, end, buffer.Length - end);
        sawQuote |= buffer.AsSpan(end, read).Contains('"');
        end += read;
        exhausted = read == 0;
    }
}

using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text.RegularExpressions;

namespace VbDcmm.Formats.Delimited;

internal enum CellKind
{
    Blank,
    Missing,
    Number,
    Text,
}

/// <summary>Numbers as programs and people write them.</summary>
internal static partial class NumberText
{
    private static ReadOnlySpan<double> Powers =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    private static readonly HashSet<string> MissingWords = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "nan", "na", "n/a", "n.a.", "<na>", "null", "none", "nil", "missing", ".", "?", "inf", "infinity", "\u221e", "\u2013", "\u2014", "nan(ind)",
        "1.#ind", "1.#qnan", "1.#inf", "#n/a", "#nv", "#div/0!", "#value!", "#num!", "#wert!", "#zahl!",
    };

    /// <summary>Reads a trimmed cell. The value is NaN unless the cell is a finite number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellKind Parse(ReadOnlySpan<char> cell, char point, out double value) =>
        ScanPlain(cell, 0, point, out value) == cell.Length ? CellKind.Number : ParseRare(cell, point, out value);

    /// <summary>Reads a row that is nothing but plain numbers, one for each of <paramref name="values"/>, in a single pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryPlainRow(ReadOnlySpan<char> line, Dialect dialect, Span<double> values)
    {
        int i = 0;
        for (int c = 0; c < values.Length; c++)
        {
            if (c > 0 && (i >= line.Length || line[i++] != dialect.Delimiter))
            {
                return false;
            }

            if (i < line.Length && line[i] == ' ')
            {
                i += LeadingBlanks(line[i..]);
            }

            i = ScanPlain(line, i, dialect.Point, out values[c]);
            if (i < 0)
            {
                return false;
            }
        }

        return i == line.Length;
    }

    /// <summary>Columns of fixed width are mostly blanks, in runs whose lengths no branch predictor can learn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LeadingBlanks(ReadOnlySpan<char> text)
    {
        int count = 0;
        for (int run = 8; run == 8 && count + 8 <= text.Length; count += run)
        {
            var chars = Vector128.Create(MemoryMarshal.Cast<char, ushort>(text[count..]));
            run = BitOperations.TrailingZeroCount(~Vector128.Equals(chars, Vector128.Create((ushort)' ')).ExtractMostSignificantBits());
        }

        while (count < text.Length && text[count] == ' ')
        {
            count++;
        }

        return count;
    }

    /// <summary>
    /// Returns where the number ends, or -1. With few digits and a small exponent, one multiplication or division is exact (Clinger 1990).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ScanPlain(ReadOnlySpan<char> text, int i, char point, out double value)
    {
        bool negative = i < text.Length && text[i] == '-';
        i += negative || (i < text.Length && text[i] == '+') ? 1 : 0;
        int digits = 0, beforePoint = -1;
        long mantissa = 0;
        for (; i < text.Length; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                mantissa = (mantissa * 10) + (text[i] - '0');
                digits++;
            }
            else if (text[i] == point && beforePoint < 0)
            {
                beforePoint = digits;
            }
            else
            {
                break;
            }
        }

        int exponent = beforePoint < 0 ? 0 : beforePoint - digits;
        if (text[i..] is ['e' or 'E', ('+' or '-') and var sign, >= '0' and <= '9', >= '0' and <= '9', ..])
        {
            exponent += (sign == '-' ? -1 : 1) * ((10 * (text[i + 2] - '0')) + text[i + 3] - '0');
            i += 4;
        }

        if (digits is 0 or > 15 || exponent is < -22 or > 22)
        {
            value = double.NaN;
            return -1;
        }

        value = exponent < 0 ? mantissa / Powers[-exponent] : mantissa * Powers[exponent];
        value = negative ? -value : value;
        return i;
    }

    private static CellKind ParseRare(ReadOnlySpan<char> cell, char point, out double value)
    {
        value = double.NaN;
        if (cell.IsEmpty)
        {
            return CellKind.Blank;
        }

        if (point != '.' || !TryInvariant(cell, out value))
        {
            string text = cell.ToString().Replace('\u2212', '-');
            if (MissingWords.Contains(text.TrimStart('+', '-')))
            {
                return CellKind.Missing;
            }

            if (!cell.ContainsAnyInRange('0', '9') || !TryInvariant(Normalize(text, point), out value))
            {
                value = double.NaN;
                return CellKind.Text;
            }
        }

        value = double.IsFinite(value) ? value : double.NaN;
        return double.IsNaN(value) ? CellKind.Missing : CellKind.Number;
    }

    private static bool TryInvariant(ReadOnlySpan<char> text, out double value)
    {
        bool parsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        value = parsed ? value : double.NaN;
        return parsed;
    }

    /// <summary>Drops the marks between thousands and reads Fortran's exponent. Empty if the other decimal mark is used.</summary>
    private static string Normalize(string text, char point)
    {
        if (text.Length > 4 && text.AsSpan().ContainsAny(point == '.' ? ", '\u2019\u00a0\u202f\u2009" : ". '\u2019\u00a0\u202f\u2009")
            && Grouped().Match(text) is { Success: true } match && match.Groups[1].Value[0] != point)
        {
            text = match.Value.Replace(match.Groups[1].Value, "", StringComparison.Ordinal) + text[match.Length..];
        }

        return point == ',' && text.Contains('.') ? "" : text.Replace(point, '.').Replace('D', 'E');
    }

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([,. '\u2019\u00a0\u202f\u2009])[0-9]{3}(?:\1[0-9]{3})*(?![0-9])")]
    private static partial Regex Grouped();
}

using System.Text;
using UtfUnknown;

namespace VbDcmm.Formats.Delimited;

/// <summary>The encoding of a file, by its first bytes.</summary>
internal static class TextEncoding
{
    /// <summary>What Windows and Excel write, where it is not Unicode. Digits are the same in every code page, so only names can suffer.</summary>
    public static Encoding Legacy { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Null if the bytes are not text.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head)
    {
        // Only Unicode is taken from the library. A heading has too few letters to tell code pages apart: it would read a lone µ as Polish.
        Encoding encoding = Ascii.IsValid(head)
            ? Encoding.UTF8
            : CharsetDetector.DetectFromBytes(head).Details?.FirstOrDefault(IsUnicode)?.Encoding ?? Legacy;

        // Of the control characters, text has only tab to carriage return, and the Ctrl+Z that ends a DOS file.
        ReadOnlySpan<char> text = encoding.GetString(head).AsSpan().TrimEnd('\u001a');
        return text.ContainsAnyInRange('\0', '\b') || text.ContainsAnyInRange('\u000e', '\u001f') ? null : encoding;
    }

    private static bool IsUnicode(DetectionDetail guess) => guess.EncodingName.StartsWith("utf-", StringComparison.Ordinal);
}

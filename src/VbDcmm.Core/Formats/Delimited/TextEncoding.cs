using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace VbDcmm.Formats.Delimited;

/// <summary>Tells text from binary, and its encoding, by a file's first bytes.</summary>
internal static class TextEncoding
{
    /// <summary>What is assumed of text that is not Unicode. Digits are the same in every code page, so only names can suffer.</summary>
    public static Encoding Legacy => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Null if the bytes are not text.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head)
    {
        if (Ascii.IsValid(head) && !head.ContainsAnyInRange((byte)0, (byte)'\b') && !head.ContainsAnyInRange((byte)0x0E, (byte)0x1F))
        {
            return Encoding.UTF8;
        }

        Encoding encoding = head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when head.Count((byte)0) > head.Length / 3 => head[0] == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode,
            _ => Utf8.ToUtf16(head, new char[head.Length], out _, out _, false, false) == OperationStatus.InvalidData ? Legacy : Encoding.UTF8,
        };

        // Of the control characters, text has only tab to carriage return, and the Ctrl+Z that ends a DOS file.
        ReadOnlySpan<char> text = encoding.GetString(head).AsSpan().TrimEnd('\u001a');
        return text.ContainsAnyInRange('\0', '\b') || text.ContainsAnyInRange('\u000e', '\u001f') ? null : encoding;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Formats.Delimited;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Trees;

/// <summary>The fields of a binary file, by offset. Nothing is allocated for a field that lies beyond the file's end.</summary>
internal sealed class StoredFields(TraceContent content)
{
    private readonly Stream stream = content.Own(new BufferedStream(content.Open()));

    public T Read<T>(long offset) where T : unmanaged => MemoryMarshal.Read<T>(Bytes(offset, Unsafe.SizeOf<T>()));

    public string Text(long offset, int length) => Texts(offset, length)[0];

    /// <summary>Texts that each end in a zero byte.</summary>
    public string[] Texts(long offset, long length) => TextEncoding.Legacy.GetString(Bytes(offset, length)).Split('\0', StringSplitOptions.TrimEntries);

    public byte[] Bytes(long offset, long length)
    {
        Require(offset, length);
        content.Cancellation.ThrowIfCancellationRequested();
        var bytes = new byte[length <= ReadLimits.Bytes ? length : throw ReadLimits.Exceeded(content.Source, "bytes in one piece", ReadLimits.Bytes)];
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    public void Require(long offset, double length)
    {
        if (offset < 0 || length < 0 || offset + length > content.Length)
        {
            throw Damaged(FormattableString.Invariant($"Its header claims data that do not lie within its {content.Length} bytes."));
        }
    }

    public VbDcmmException Damaged(string cause) => content.Damaged(cause);
}

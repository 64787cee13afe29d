using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using VbDcmm.Formats.Containers;
using static VbDcmm.Formats.Trees.StoredNumbers;

namespace VbDcmm.Formats.Trees;

/// <summary>An array in a level 5 MAT-file, as MathWorks' "MAT-File Format" lays it out.</summary>
internal sealed class MatNode : Node
{
    private const int HeaderLength = 128, ArrayType = 14, CompressedType = 15;
    private const int CellClass = 1, StructClass = 2, CharClass = 4, DoubleClass = 6, LastNumberClass = 15, ComplexFlag = 0x800;

    private readonly TraceContent content;
    private readonly Element[] parts = [];
    private readonly int flags = DoubleClass, rows;
    private readonly int[] shape = [0];
    private readonly double count;
    private readonly bool flat = true;
    private readonly string variable = "";

    private MatNode(TraceContent content, Element array)
    {
        this.content = content;
        Element[] all = array.Type == ArrayType ? [.. Split(content, array.Data)] : throw content.Damaged("One of its arrays is not marked as one.");

        // An empty array may be stored as nothing at all, and an object has no dimensions.
        if (all is [{ Data.Length: >= 4 } head, { Type: 5 } dimensions, var name, .. var rest])
        {
            double[] sizes = Widen<int>(dimensions.Data.Span);
            (flags, variable, parts) = (BinaryPrimitives.ReadInt32LittleEndian(head.Data.Span), Encoding.UTF8.GetString(name.Data.Span), rest);
            count = sizes.Length > 1 && sizes.Min() >= 0
                ? sizes.Aggregate((a, b) => a * b)
                : throw content.Damaged("One of its arrays has an impossible size.");
            (rows, flat) = ((int)sizes[0], count == sizes[0] * sizes[1]);
            shape = [.. sizes.Reverse().Select(size => (int)size)];
        }
        else if (all.Length > 0)
        {
            flags = 0;
        }
    }

    public override IEnumerable<string> Fields => count == 1 && Class == StructClass ? Records().First().Fields : [];

    public override IEnumerable<Node> Items => Class switch
    {
        CellClass => parts.Length == count ? parts.Select(part => new MatNode(content, part)) : throw WrongCount(),
        StructClass => Records(),
        _ => [],
    };

    public override string? Text => Class != CharClass ? null : parts switch
    {
        [{ Type: 4 or 17 } wide] => Encoding.Unicode.GetString(wide.Data.Span),
        [var narrow] => Encoding.UTF8.GetString(narrow.Data.Span),
        _ => "",
    };

    public override Matrix? Numbers => flat && Flat() is { } values ? new(values, rows) : null;

    public override bool IsArray => Class is >= DoubleClass and <= LastNumberClass && (flags & ComplexFlag) == 0;

    public override int[] Shape => shape;

    public override bool IsColumnMajor => true;

    private int Class => flags & 0xFF;

    public override Node? this[string field] => count == 1 && Class == StructClass ? Records().First()[field] : null;

    /// <summary>MATLAB stores whole numbers in the narrowest type that holds them, whatever their class.</summary>
    public override double[]? Flat()
    {
        if (!IsArray)
        {
            return null;
        }

        ReadLimits.CheckTable(content.Source, 1, count);
        double[] values = parts is not [var stored] ? [] : stored.Type switch
        {
            1 => Widen<sbyte>(stored.Data.Span),
            2 => Widen<byte>(stored.Data.Span),
            3 => Widen<short>(stored.Data.Span),
            4 => Widen<ushort>(stored.Data.Span),
            5 => Widen<int>(stored.Data.Span),
            6 => Widen<uint>(stored.Data.Span),
            7 => Widen<float>(stored.Data.Span),
            9 => Widen<double>(stored.Data.Span),
            12 => Widen<long>(stored.Data.Span),
            13 => Widen<ulong>(stored.Data.Span),
            _ => [],
        };
        return values.Length == count ? values : throw WrongCount();
    }

    /// <summary>The file's variables, as the fields of a record.</summary>
    public static Node Open(TraceContent content)
    {
        if (content.Head.Length < HeaderLength || !content.Head[126..].StartsWith("IM"u8))
        {
            throw content.Damaged("Its MATLAB header is cut short, or is that of a big-endian computer.");
        }

        var unpacker = new Unpacker(content);
        Element Inflate(Element packed) =>
            Split(content, unpacker.Read(new ZLibStream(Unpacker.StreamOf(packed.Data), CompressionMode.Decompress))).FirstOrDefault();
        MatNode[] arrays =
            [.. Split(content, content.ReadAll()[HeaderLength..]).Select(part => new MatNode(content, part.Type == CompressedType ? Inflate(part) : part))];
        return new RecordNode([.. arrays.Select(array => array.variable)], i => arrays[i]);
    }

    /// <summary>Each element is a type, a length and its data, padded to 8 bytes. Up to 4 bytes of data may share 8 with both.</summary>
    private static IEnumerable<Element> Split(TraceContent content, ReadOnlyMemory<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            content.Cancellation.ThrowIfCancellationRequested();
            ulong tag = bytes.Length >= 8 ? BinaryPrimitives.ReadUInt64LittleEndian(bytes.Span) : throw content.Damaged("It ends in the middle of an array.");
            (int type, int start, long length) = (uint)tag >> 16 > 0 ? ((ushort)tag, 4, (uint)tag >> 16) : ((int)tag, 8, (long)(tag >> 32));
            if (type == 0 || start + length > (start == 4 ? 8 : bytes.Length))
            {
                throw content.Damaged("One of its arrays has no type, or claims more data than the file holds.");
            }

            yield return new(type, bytes.Slice(start, (int)length));
            bytes = bytes[(int)Math.Min(bytes.Length, type == CompressedType ? start + length : (start + length + 7) / 8 * 8)..];
        }
    }

    /// <summary>A struct array holds the width of its names, the names, and then each element's fields in turn.</summary>
    private IEnumerable<Node> Records()
    {
        int width = parts is [{ Data.Length: 4 } first, _, ..] ? BinaryPrimitives.ReadInt32LittleEndian(first.Data.Span) : throw WrongCount();
        string[] names = [.. Enumerable.Range(0, width > 0 ? parts[1].Data.Length / width : 0)
            .Select(i => Encoding.UTF8.GetString(parts[1].Data.Span.Slice(i * width, width)).Split('\0')[0])];
        return parts.Length - 2 == count * names.Length
            ? Enumerable.Range(0, names.Length > 0 ? (int)count : 1)
                .Select(i => new RecordNode(names, field => new MatNode(content, parts[2 + (i * names.Length) + field])))
            : throw WrongCount();
    }

    private Traces.VbDcmmException WrongCount() => content.Damaged("One of its arrays does not hold as many values as it claims.");

    private readonly record struct Element(int Type, ReadOnlyMemory<byte> Data);
}

using PureHDF;
using PureHDF.VOL.Native;
using static VbDcmm.Formats.Trees.StoredNumbers;

namespace VbDcmm.Formats.Trees;

/// <summary>A group or dataset of an HDF5 file, with the conventions of MATLAB 7.3 for cells, structs and text.</summary>
internal sealed class Hdf5Node(TraceContent content, NativeFile file, IH5Object item) : Node
{
    public override IEnumerable<string> Fields => item is IH5Group group ? group.Children().Where(child => child is not IH5UnresolvedLink).Select(child => child.Name).Where(name => !name.StartsWith('#')) : [];

    public override IEnumerable<Node> Items
    {
        get
        {
            if (item is not IH5Group)
            {
                return IsList ? References().Select(Follow) : [];
            }

            // In a struct array, each field is a list of references with no class of its own.
            string[] names = [.. Fields];
            Hdf5Node[] fields = [.. names.Select(name => (Hdf5Node)this[name]!)];
            if (fields.Length == 0 || !fields.All(field => field.IsList && field.Attribute("MATLAB_class") is null))
            {
                return [this];
            }

            NativeObjectReference1[][] lists = [.. fields.Select(field => field.References())];
            return lists[0].Select((_, i) => new RecordNode(names, field => Follow(lists[field][i])));
        }
    }

    public override string? Text => Attribute("MATLAB_class") == "char" && Numbers is { } codes ? string.Concat(codes.Values.Select(code => (char)code)) : null;

    /// <summary>HDF5 lists the fastest dimension last, and MATLAB first.</summary>
    public override Matrix? Numbers => item.AttributeExists("MATLAB_empty") ? new([], 0)
        : Shape is { Length: <= 2 } shape && Flat() is { } values ? new(values, shape.LastOrDefault(1)) : null;

    /// <summary>A dataset's dimensions, the fastest last.</summary>
    public int[] Shape => item is IH5Dataset dataset ? [.. dataset.Space.Dimensions.Select(size => (int)Math.Min(size, int.MaxValue))] : [];

    private bool IsList => item is IH5Dataset { Type.Class: H5DataTypeClass.Reference };

    public override Node? this[string field] => item is IH5Group group && group.LinkExists(field) ? new Hdf5Node(content, file, group.Get(field)) : null;

    public static Node Open(TraceContent content)
    {
        NativeFile file = content.Own(H5File.Open(content.Own(new BufferedStream(content.Open())), leaveOpen: true));
        return new Hdf5Node(content, file, file);
    }

    /// <summary>Null unless there is such an attribute and it is text.</summary>
    public string? Attribute(string name) =>
        item.AttributeExists(name) && item.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } attribute
            ? attribute.Read<string[]>().FirstOrDefault()?.TrimEnd('\0')
            : null;

    /// <summary>All of a dataset's numbers. PureHDF does not convert, so each is read as the type that it is stored in.</summary>
    public double[]? Flat()
    {
        if (item is not IH5Dataset { Type.Class: H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint } dataset)
        {
            return null;
        }

        IH5DataType type = dataset.Type;
        return CheckSize(dataset) == 0 ? [] : (type.Class == H5DataTypeClass.FloatingPoint ? 'f' : type.FixedPoint.IsSigned ? 'i' : 'u', type.Size) switch
        {
            ('f', 8) => dataset.Read<double[]>(),
            ('f', 4) => WidenAll<float>(dataset.Read<float[]>()),
            ('i', 8) => WidenAll<long>(dataset.Read<long[]>()),
            ('i', 4) => WidenAll<int>(dataset.Read<int[]>()),
            ('i', 2) => WidenAll<short>(dataset.Read<short[]>()),
            ('i', 1) => WidenAll<sbyte>(dataset.Read<sbyte[]>()),
            ('u', 8) => WidenAll<ulong>(dataset.Read<ulong[]>()),
            ('u', 4) => WidenAll<uint>(dataset.Read<uint[]>()),
            ('u', 2) => WidenAll<ushort>(dataset.Read<ushort[]>()),
            ('u', 1) => WidenAll<byte>(dataset.Read<byte[]>()),
            _ => null,
        };
    }

    private double CheckSize(IH5Dataset dataset)
    {
        content.Cancellation.ThrowIfCancellationRequested();
        static double Product(ulong[] sizes) => sizes.Aggregate(1.0, (product, size) => product * size);
        double count = Product(dataset.Space.Dimensions), chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? Product(dataset.Layout.Chunks) : 0;
        long limit = ReadLimits.Unpacked(content.Length);
        return 8 * Math.Max(count, chunk) <= limit ? count : throw ReadLimits.Exceeded(content.Source, "bytes when unpacked", limit);
    }

    private NativeObjectReference1[] References() => CheckSize((IH5Dataset)item) == 0 ? [] : ((IH5Dataset)item).Read<NativeObjectReference1[]>();

    private Node Follow(NativeObjectReference1 reference) => new Hdf5Node(content, file, file.Get(reference));
}

using PureHDF;
using PureHDF.VOL.Native;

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

    /// <summary>Text, MATLAB's empty arrays and NetCDF's bare dimensions are stored as numbers too.</summary>
    public override bool IsArray => item is IH5Dataset dataset && (Hdf5Numbers.Are(dataset.Type) || HasTimestamps)
        && Attribute("MATLAB_class") != "char" && !item.AttributeExists("MATLAB_empty")
        && Attribute("NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) != true;

    public override bool IsColumnMajor => content.IsMatlab;

    /// <summary>Bluelake's slow channels are records of a Timestamp and a Value.</summary>
    public override bool HasTimestamps => item is IH5Dataset dataset
        && Hdf5Numbers.Member(dataset.Type, "Timestamp")?.Type is { Class: H5DataTypeClass.FixedPoint, Size: sizeof(long) }
        && Hdf5Numbers.Member(dataset.Type, "Value") is not null;

    /// <summary>Nanoseconds since 1970 have more digits than a double, so the first is taken off while they are whole numbers.</summary>
    public override double[]? Timestamps => HasTimestamps && Member("Timestamp").Numbers.Read<long>() is var whole ? [.. whole.Select(time => (double)(time - whole[0]))] : null;

    public override int[] Shape => item is IH5Dataset dataset ? [.. dataset.Space.Dimensions.Select(size => (int)Math.Min(size, int.MaxValue))] : [];

    private bool IsList => item is IH5Dataset { Type.Class: H5DataTypeClass.Reference };

    public override Node? this[string field] => item is IH5Group group && group.LinkExists(field) ? new Hdf5Node(content, file, group.Get(field)) : null;

    public static Node Open(TraceContent content)
    {
        NativeFile file = content.Own(H5File.Open(content.Own(new BufferedStream(content.Open())), leaveOpen: true));
        return new Hdf5Node(content, file, file);
    }

    public override string? Attribute(string name) =>
        item.AttributeExists(name) && item.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } attribute
            ? attribute.Read<string[]>().FirstOrDefault()?.TrimEnd('\0')
            : null;

    public override double? NumberAttribute(string name) =>
        item.AttributeExists(name) && item.Attribute(name) is var attribute
        && Hdf5Numbers.Of(attribute).Widened(attribute.Type) is [var only] ? only : null;

    public override double[]? Flat()
    {
        if (HasTimestamps)
        {
            (IH5DataType type, Hdf5Numbers numbers) = Member("Value");
            return numbers.Widened(type);
        }

        return item is not IH5Dataset dataset || !Hdf5Numbers.Are(dataset.Type) ? null
            : CheckSize(dataset) == 0 ? []
            : new Hdf5Dataset(content, dataset).Widened(dataset.Type);
    }

    private (IH5DataType Type, Hdf5Numbers Numbers) Member(string name)
    {
        var dataset = (IH5Dataset)item;
        CompoundMember member = Hdf5Numbers.Member(dataset.Type, name)!;
        byte[] records = CheckSize(dataset) == 0 ? [] : new Hdf5Dataset(content, dataset).Read<byte>();
        return (member.Type, Hdf5Numbers.Of(records, dataset.Type.Size, member));
    }

    private double CheckSize(IH5Dataset dataset)
    {
        content.Cancellation.ThrowIfCancellationRequested();
        static double Product(ulong[] sizes) => sizes.Aggregate(1.0, (product, size) => product * size);
        double count = Product(dataset.Space.Dimensions), chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? Product(dataset.Layout.Chunks) : 0;
        long limit = ReadLimits.Unpacked(content.Length);
        return Math.Max(sizeof(double), dataset.Type.Size) * Math.Max(count, chunk) <= limit ? count : throw ReadLimits.Exceeded(content.Source, "bytes when unpacked", limit);
    }

    private NativeObjectReference1[] References() => CheckSize((IH5Dataset)item) == 0 ? [] : ((IH5Dataset)item).Read<NativeObjectReference1[]>();

    private Node Follow(NativeObjectReference1 reference) => new Hdf5Node(content, file, file.Get(reference));
}

using PureHDF;
using PureHDF.VOL.Native;

namespace VbDcmm.Formats.Trees;

/// <summary>A group, a dataset or a table's column in an HDF5 file, with the conventions of MATLAB 7.3 for cells, structs and text.</summary>
internal sealed class Hdf5Node(TraceContent content, NativeFile file, IH5Object item, CompoundMember? column = null) : Node
{
    public override IEnumerable<string> Fields => item is IH5Group group
        ? group.Children().Where(child => child is not IH5UnresolvedLink && !child.Name.StartsWith('#')).Select(child => child.Name)
        : Columns.Select(member => member.Name);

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

    public override string? Text => IsMatlabText && Numbers is { } codes ? string.Concat(codes.Values.Select(code => (char)code)) : null;

    /// <summary>HDF5 lists the fastest dimension last, and MATLAB first.</summary>
    public override Matrix? Numbers => item.AttributeExists("MATLAB_empty") ? new([], 0)
        : Shape is { Length: <= 2 } shape && Flat() is { } values ? new(values, shape.LastOrDefault(1)) : null;

    /// <summary>Text, MATLAB's empty arrays and NetCDF's bare dimensions are stored as numbers too.</summary>
    public override bool IsArray => HoldsNumbers && !IsMatlabText && !item.AttributeExists("MATLAB_empty")
        && Attribute("NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) != true;

    public override bool IsColumnMajor => content.IsMatlab;

    /// <summary>Bluelake's slow channels are records of a Timestamp and a Value.</summary>
    public override bool HasTimestamps =>
        Column("Timestamp")?.Type is { Class: H5DataTypeClass.FixedPoint, Size: sizeof(long) } && Column("Value") is not null;

    /// <summary>Nanoseconds since 1970 have more digits than a double, so the first is taken off while they are whole numbers.</summary>
    public override double[]? Timestamps
    {
        get
        {
            long[]? whole = HasTimestamps && CheckedCount() > 0 ? new Hdf5Dataset(content, (IH5Dataset)item, Column("Timestamp")).Read<long>() : null;
            return whole?.Select(time => (double)(time - whole[0])).ToArray();
        }
    }

    public override int[] Shape => item is IH5Dataset dataset ? [.. dataset.Space.Dimensions.Select(size => (int)Math.Min(size, int.MaxValue))] : [];

    private bool IsList => item is IH5Dataset { Type.Class: H5DataTypeClass.Reference };

    private bool IsMatlabText => Attribute("MATLAB_class") == "char";

    private bool HoldsNumbers => item is IH5Dataset dataset && (column is not null || HasTimestamps || Hdf5Numbers.Are(dataset.Type));

    /// <summary>NetCDF's older types all have a sign, so an attribute says where there is none.</summary>
    private bool IsUnsigned => "true".Equals(Attribute("_Unsigned"), StringComparison.OrdinalIgnoreCase);

    /// <summary>The columns of a table that hold numbers. MATLAB stores complex numbers as such a table.</summary>
    private IEnumerable<CompoundMember> Columns => column is null && !content.IsMatlab && item is IH5Dataset { Type.Class: H5DataTypeClass.Compound } table
        ? table.Type.Compound.Members.Where(member => Hdf5Numbers.Are(member.Type))
        : [];

    public override Node? this[string field] => item is IH5Group group && group.LinkExists(field) ? new Hdf5Node(content, file, group.Get(field))
        : Column(field) is { } member ? new Hdf5Node(content, file, item, member)
        : null;

    public static Node Open(TraceContent content)
    {
        NativeFile file = content.Own(H5File.Open(content.Own(new BufferedStream(content.Open())), leaveOpen: true));
        return new Hdf5Node(content, file, file);
    }

    public override string? Attribute(string name) => Filled(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
        ? text.Read<string[]>().FirstOrDefault()?.TrimEnd('\0')
        : null;

    public override double? NumberAttribute(string name) =>
        Filled(name) is { } attribute && Hdf5Numbers.Of(attribute).Widened(name is "_FillValue" or "missing_value" && IsUnsigned) is [var only] ? only : null;

    public override double[]? Flat() => !HoldsNumbers ? null
        : CheckedCount() == 0 ? []
        : new Hdf5Dataset(content, (IH5Dataset)item, HasTimestamps ? Column("Value") : column).Widened(IsUnsigned);

    private CompoundMember? Column(string name) => Columns.FirstOrDefault(member => member.Name == name);

    /// <summary>An attribute may be there and hold nothing.</summary>
    private IH5Attribute? Filled(string name) =>
        item.AttributeExists(name) && item.Attribute(name) is { Space.Type: not H5DataspaceType.Null } attribute ? attribute : null;

    private double CheckedCount()
    {
        content.Cancellation.ThrowIfCancellationRequested();
        static double Product(ulong[] sizes) => sizes.Aggregate(1.0, (product, size) => product * size);
        var dataset = (IH5Dataset)item;
        double count = dataset.Space.Type == H5DataspaceType.Null ? 0 : Product(dataset.Space.Dimensions);
        double chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? Product(dataset.Layout.Chunks) : 0;
        double bytes = Math.Max(sizeof(double), dataset.Type.Size) * Math.Max(count, chunk);
        long limit = ReadLimits.Unpacked(content.Length);
        return bytes <= limit ? count : throw ReadLimits.Exceeded(content.Source, "bytes when unpacked", limit);
    }

    private NativeObjectReference1[] References() => CheckedCount() == 0 ? [] : ((IH5Dataset)item).Read<NativeObjectReference1[]>();

    private Node Follow(NativeObjectReference1 reference) => new Hdf5Node(content, file, file.Get(reference));
}

using System.Numerics;
using System.Runtime.InteropServices;
using PureHDF;

namespace VbDcmm.Formats.Trees;

/// <summary>The numbers of HDF5 datasets and attributes. PureHDF does not convert, so each is read as the type that it is stored in.</summary>
internal abstract class Hdf5Numbers
{
    public static bool Are(IH5DataType type) => type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint;

    public static Hdf5Numbers Of(IH5Attribute attribute) => new OfAttribute(attribute);

    /// <summary>One member out of each record of a compound dataset.</summary>
    public static Hdf5Numbers Of(byte[] records, int recordSize, CompoundMember member) => new OfMember(records, recordSize, member);

    public static CompoundMember? Member(IH5DataType type, string name) =>
        type.Class == H5DataTypeClass.Compound ? type.Compound.Members.FirstOrDefault(member => member.Name == name && Are(member.Type)) : null;

    /// <summary>Null for a type that cannot be read.</summary>
    public double[]? Widened(IH5DataType type) => !Are(type) ? null
        : (type.Class == H5DataTypeClass.FloatingPoint ? 'f' : type.FixedPoint.IsSigned ? 'i' : 'u', type.Size) switch
        {
            ('f', 8) => Read<double>(),
            ('f', 4) => Widen<float>(),
            ('i', 8) => Widen<long>(),
            ('i', 4) => Widen<int>(),
            ('i', 2) => Widen<short>(),
            ('i', 1) => Widen<sbyte>(),
            ('u', 8) => Widen<ulong>(),
            ('u', 4) => Widen<uint>(),
            ('u', 2) => Widen<ushort>(),
            ('u', 1) => Widen<byte>(),
            _ => null,
        };

    public abstract T[] Read<T>() where T : unmanaged;

    private double[] Widen<T>() where T : unmanaged, INumber<T> => StoredNumbers.WidenAll<T>(Read<T>());

    private sealed class OfAttribute(IH5Attribute attribute) : Hdf5Numbers
    {
        public override T[] Read<T>() => attribute.Read<T[]>();
    }

    private sealed class OfMember(byte[] records, int recordSize, CompoundMember member) : Hdf5Numbers
    {
        public override T[] Read<T>() =>
            [.. Enumerable.Range(0, records.Length / recordSize).Select(i => MemoryMarshal.Read<T>(records.AsSpan((i * recordSize) + member.Offset)))];
    }
}

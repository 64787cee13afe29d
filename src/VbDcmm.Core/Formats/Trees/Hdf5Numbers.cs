using System.Numerics;
using PureHDF;

namespace VbDcmm.Formats.Trees;

/// <summary>The numbers of HDF5 datasets and attributes. PureHDF does not convert, so each is read as the type that it is stored in.</summary>
internal abstract class Hdf5Numbers(IH5DataType stored)
{
    /// <summary>Booleans are stored as an enumeration of whole numbers.</summary>
    protected IH5DataType Type { get; } = stored.Class == H5DataTypeClass.Enumerated ? stored.Enumeration.BaseType : stored;

    protected Hdf5BitLayout Layout => Hdf5BitLayout.Of(Type);

    public static bool Are(IH5DataType type) => type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated;

    public static Hdf5Numbers Of(IH5Attribute attribute) => new OfAttribute(attribute);

    /// <summary>Null for a type that cannot be read.</summary>
    /// <param name="unsigned">Whether whole numbers have no sign, whatever their type says.</param>
    public double[]? Widened(bool unsigned = false)
    {
        if (!Are(Type))
        {
            return null;
        }

        Hdf5BitLayout layout = Layout;
        bool isFloat = Type.Class == H5DataTypeClass.FloatingPoint, isSigned = !isFloat && Type.FixedPoint.IsSigned && !unsigned;
        if (layout.Precision == 8 * Type.Size)
        {
            return Widened(isFloat ? 'f' : isSigned ? 'i' : 'u');
        }

        // A word of eight bytes would lose bits on its way through a double.
        return isFloat || Type.Size == sizeof(long) ? null : Widened('u')?.Select(word => (double)layout.Extract((long)word, isSigned)).ToArray();
    }

    public abstract T[] Read<T>() where T : unmanaged;

    private double[]? Widened(char kind) => (kind, Type.Size) switch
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

    private double[] Widen<T>() where T : unmanaged, INumber<T> => StoredNumbers.WidenAll<T>(Read<T>());

    private sealed class OfAttribute(IH5Attribute attribute) : Hdf5Numbers(attribute.Type)
    {
        public override T[] Read<T>() => attribute.Read<T[]>();
    }
}

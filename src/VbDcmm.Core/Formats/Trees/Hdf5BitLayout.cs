using System.Reflection;
using PureHDF;

namespace VbDcmm.Formats.Trees;

/// <summary>Where a number lies in the word that HDF5 stores it in.</summary>
/// <param name="IsBigEndian">Whether the highest byte comes first.</param>
/// <param name="Offset">The unused bits below it.</param>
/// <param name="Precision">Its bits.</param>
internal readonly record struct Hdf5BitLayout(bool IsBigEndian, int Offset, int Precision)
{
    /// <summary>
    /// PureHDF parses these three facts, but neither applies nor shows them, so its numbers would be wrong in silence.
    /// They are only looked at here. If another version names them otherwise, this throws and no file is misread.
    /// </summary>
    public static Hdf5BitLayout Of(IH5DataType type)
    {
        static object Property(object owner, string name) => owner.GetType().GetProperty(name)!.GetValue(owner)!;
        object message = type.GetType().GetField("_dataType", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(type)!;
        object order = Property(Property(message, "BitField"), "ByteOrder");
        object bits = ((object[])Property(message, "Properties"))[0];
        return new(order.ToString() == "BigEndian", (ushort)Property(bits, "BitOffset"), (ushort)Property(bits, "BitPrecision"));
    }

    public long Extract(long word, bool isSigned)
    {
        long atTop = word << (64 - Offset - Precision);
        return isSigned ? atTop >> (64 - Precision) : atTop >>> (64 - Precision);
    }
}

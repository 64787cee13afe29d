using System.Numerics;
using PureHDF;
using PureHDF.Selections;

namespace VbDcmm.Formats.Photons;

/// <summary>The lists of a photon file in HDF5: long ones of whole numbers, part by part, and short ones of settings.</summary>
internal sealed class Hdf5Lists(PhotonSource source)
{
    public const int AtOnce = 1 << 20;

    // Real timestamps pack to one or two bytes each. A file that claims far more photons than this for each byte is damaged.
    private const int MostPhotonsPerByte = 25;

    private const int LongestSetting = 1000;

    public static IH5Dataset? Find(IH5Group group, string path)
    {
        IH5Object? item = group;
        foreach (string name in path.Split('/'))
        {
            item = item is IH5Group parent && parent.LinkExists(name) ? parent.Get(name) : null;
        }

        return item as IH5Dataset;
    }

    public static string Text(IH5Group group, string path) =>
        Find(group, path) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } set && Length(set) == 1
            ? set.Read<string[]>()[0] ?? ""
            : "";

    public double? Number(IH5Group group, string path) => Numbers(group, path) is [double value, ..] && double.IsFinite(value) ? value : null;

    public double[]? Numbers(IH5Group group, string path) => Find(group, path) switch
    {
        IH5Dataset set when Length(set) is 0 or > LongestSetting => null,
        { Type.Class: H5DataTypeClass.FloatingPoint, Type.Size: 8 } set => set.Read<double[]>(),
        { Type.Class: H5DataTypeClass.FloatingPoint, Type.Size: 4 } set => [.. set.Read<float[]>().Select(value => (double)value)],
        { Type.Class: H5DataTypeClass.FixedPoint } set => [.. Whole(set, part: null).Select(value => (double)value)],
        { Type.Class: H5DataTypeClass.BitField or H5DataTypeClass.Enumerated, Type.Size: 1 } set => [.. set.Read<byte[]>().Select(value => (double)value)],
        _ => null,
    };

    /// <summary>MATLAB writes a list as a matrix of one row or one column.</summary>
    public long CountOf(IH5Dataset list)
    {
        double chunk = list.Layout.Class == H5DataLayoutClass.Chunked ? list.Layout.Chunks.Aggregate(1.0, (product, size) => product * size) : 0;
        bool isList = list.Space.Rank > 0 && list.Space.Dimensions.Count(size => size > 1) <= 1;
        return isList && Math.Max(Length(list), chunk) <= (MostPhotonsPerByte * source.Bytes.Length) + AtOnce
            ? (long)Length(list)
            : throw source.Damaged($"Its {list.Name} are no plain list, or more than a file of its size can hold.");
    }

    /// <summary>The next <see cref="AtOnce"/> numbers of a list, or the rest.</summary>
    public long[] Part(IH5Dataset list, long start)
    {
        source.Cancellation.ThrowIfCancellationRequested();
        ulong[] sizes = list.Space.Dimensions;
        ulong[] starts = [.. sizes.Select(size => size > 1 ? (ulong)start : 0)];
        ulong[] lengths = [.. sizes.Select(size => size > 1 ? Math.Min(AtOnce, size - (ulong)start) : 1)];
        return Whole(list, new HyperslabSelection(sizes.Length, starts, lengths));
    }

    private static double Length(IH5Dataset set) =>
        set.Space.Type == H5DataspaceType.Null ? 0 : set.Space.Dimensions.Aggregate(1.0, (product, size) => product * size);

    private static long[] Widen<T>(T[] values) where T : IBinaryInteger<T> => Array.ConvertAll(values, long.CreateTruncating);

    /// <summary>PureHDF does not convert, so each is read as the type that it is stored in.</summary>
    private long[] Whole(IH5Dataset set, Selection? part) => set.Type.Class != H5DataTypeClass.FixedPoint
        ? throw source.Damaged($"Its {set.Name} are not whole numbers.")
        : (set.Type.Size, set.Type.FixedPoint.IsSigned) switch
        {
            (8, _) => set.Read<long[]>(part),
            (4, true) => Widen(set.Read<int[]>(part)),
            (4, false) => Widen(set.Read<uint[]>(part)),
            (2, true) => Widen(set.Read<short[]>(part)),
            (2, false) => Widen(set.Read<ushort[]>(part)),
            (1, true) => Widen(set.Read<sbyte[]>(part)),
            (1, false) => Widen(set.Read<byte[]>(part)),
            _ => throw source.Damaged($"Its {set.Name} are numbers of an unknown size."),
        };
}

using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using PureHDF;

namespace VbDcmm.Tests.Formats;

/// <summary>Writes MAT-files. A value is a string, a double[][] of columns, an object[] (cells) or an array of dictionaries (structs).</summary>
internal static class MatWriter
{
    public static byte[] Level5(Dictionary<string, object> variables, bool compress = false) =>
    [
        .. Header("MATLAB 5.0 MAT-file", 1),
        .. variables.Select(entry => Array(entry.Key, entry.Value)).SelectMany(array => compress ? Tagged(15, Deflate(array)) : array),
    ];

    public static byte[] Version73(Dictionary<string, object> variables)
    {
        var references = new H5Group();
        var file = new H5File { ["#refs#"] = references };
        H5ObjectReference Refer(object value)
        {
            H5Object stored = Store(value);
            references[$"r{references.Count}"] = stored;
            return new(stored);
        }

        H5Object Store(object value)
        {
            (H5Object stored, string kind) = value switch
            {
                string text => ((H5Object)new H5Dataset(text.Select(c => (ushort)c).ToArray(), fileDims: [(ulong)text.Length, 1]), "char"),
                double[][] columns =>
                    (new H5Dataset(columns.SelectMany(column => column).ToArray(), fileDims: [(ulong)columns.Length, (ulong)columns[0].Length]), "double"),
                Dictionary<string, object>[] and [var only] => (Group(only.Keys, key => Store(only[key])), "struct"),
                Dictionary<string, object>[] all => (Group(all[0].Keys, key => new H5Dataset(all.Select(one => Refer(one[key])).ToArray())), "struct"),
                _ => (new H5Dataset(((object[])value).Select(Refer).ToArray()), "cell"),
            };
            stored.Attributes["MATLAB_class"] = kind;
            return stored;
        }

        foreach ((string name, object value) in variables)
        {
            file[name] = Store(value);
        }

        byte[] bytes = Hdf5(file, new() { UserBlockSize = 512 });
        Header("MATLAB 7.0 MAT-file, HDF5 schema 0.05", 2).CopyTo(bytes, 0);
        return bytes;
    }

    public static byte[] Hdf5(H5File file, H5WriteOptions options = null)
    {
        using var stream = new MemoryStream();
        file.Write(stream, options);
        return stream.ToArray();
    }

    public static byte[] Bytes<T>(params T[] values) where T : struct => MemoryMarshal.AsBytes<T>(values).ToArray();

    private static H5Group Group(IEnumerable<string> keys, Func<string, H5Object> valueOf)
    {
        var group = new H5Group();
        foreach (string key in keys)
        {
            group[key] = valueOf(key);
        }

        return group;
    }

    private static byte[] Header(string title, byte version) => [.. Encoding.ASCII.GetBytes(title.PadRight(116)), .. new byte[9], version, .. "IM"u8];

    private static byte[] Array(string name, object value)
    {
        (int kind, int rows, int columns, byte[] body) = value switch
        {
            string text => (4, 1, text.Length, Element(4, Encoding.Unicode.GetBytes(text))),
            double[][] matrix => (6, matrix[0].Length, matrix.Length, Numbers([.. matrix.SelectMany(column => column)])),
            Dictionary<string, object>[] structs => (2, 1, structs.Length, (byte[])
            [
                .. Element(5, Bytes(16)), .. Element(1, Encoding.ASCII.GetBytes(string.Concat(structs[0].Keys.Select(key => key.PadRight(16, '\0'))))),
                .. structs.SelectMany(one => one.Values).SelectMany(field => Array("", field)),
            ]),
            _ => (1, 1, ((object[])value).Length, [.. ((object[])value).SelectMany(cell => Array("", cell))]),
        };
        return Element(14, [.. Element(6, Bytes(kind, 0)), .. Element(5, Bytes(rows, columns)), .. Element(1, Encoding.ASCII.GetBytes(name)), .. body]);
    }

    private static byte[] Numbers(double[] values) =>
        values.All(double.IsInteger) ? Element(3, Bytes([.. values.Select(value => (short)value)])) : Element(9, Bytes(values));

    private static byte[] Element(int type, byte[] data) => data.Length is > 0 and <= 4
        ? [.. Bytes((short)type, (short)data.Length), .. data, .. new byte[4 - data.Length]]
        : [.. Tagged(type, data), .. new byte[-data.Length & 7]];

    private static byte[] Tagged(int type, byte[] data) => [.. Bytes(type, data.Length), .. data];

    private static byte[] Deflate(byte[] bytes) => SampleFiles.Pack(stream => new ZLibStream(stream, CompressionLevel.Fastest), bytes);
}

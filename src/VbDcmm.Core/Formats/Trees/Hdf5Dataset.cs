using System.Reflection;
using PureHDF;
using PureHDF.Selections;

namespace VbDcmm.Formats.Trees;

/// <summary>
/// Reads a dataset around a fault in PureHDF 2.2. In files of HDF5 1.10 and later, the chunks of a dataset that may grow are numbered over
/// its greatest shape. PureHDF numbers them over its present shape, and so fetches the wrong ones. Told that the dataset is full grown, it is right.
/// </summary>
internal sealed class Hdf5Dataset(TraceContent content, IH5Dataset dataset) : Hdf5Numbers
{
    private const ulong Unlimited = ulong.MaxValue;
    private const int FirstSuperblockWithArrays = 3;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public override T[] Read<T>()
    {
        (ulong[] sizes, ulong[] greatest) = (dataset.Space.Dimensions, dataset.Space.MaxDimensions);
        int growing = Array.IndexOf(greatest, Unlimited);
        bool numbered = dataset.Layout.Class == H5DataLayoutClass.Chunked && greatest.Count(size => size == Unlimited) < 2
            && content.Head[content.Head.IndexOf(Signature) + Signature.Length] >= FirstSuperblockWithArrays;
        if (numbered && growing > 0 && Enumerable.Range(0, growing).Any(i => greatest[i] > dataset.Layout.Chunks[i]))
        {
            throw content.Fault(
                "UnreadableLayout", $"Its '{dataset.Name}' grows along a later side in chunks, which cannot be read.", "Save it again with a fixed size.");
        }

        ulong[] grown = [.. sizes.Select((size, i) => !numbered || i <= Math.Max(growing, 0) ? size : greatest[i])];
        if (grown.SequenceEqual(sizes))
        {
            return dataset.Read<T[]>();
        }

        ulong[] own = LibraryShape();
        grown.CopyTo(own, 0);
        try
        {
            return dataset.Read<T[]>(fileSelection: new HyperslabSelection(sizes.Length, new ulong[sizes.Length], sizes));
        }
        finally
        {
            sizes.CopyTo(own, 0);
        }
    }

    private ulong[] LibraryShape() => dataset.Space.GetType().GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
        .Select(field => field.GetValue(dataset.Space))
        .Select(message => message?.GetType().GetProperty("Dimensions")?.GetValue(message))
        .OfType<ulong[]>()
        .Single();
}

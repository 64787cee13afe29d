using System.Runtime.InteropServices;
using PureHDF;

namespace VbDcmm.Formats.Trees;

/// <summary>The numbers of a dataset, or of one member of its records.</summary>
internal sealed class Hdf5Dataset(TraceContent content, IH5Dataset dataset, CompoundMember? member = null) : Hdf5Numbers(member?.Type ?? dataset.Type)
{
    private const ulong Unlimited = ulong.MaxValue;
    private const int FirstSuperblockWithArrays = 3;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public override T[] Read<T>()
    {
        RefuseMisnumberedChunks();
        if (member is null && !Layout.IsBigEndian)
        {
            return dataset.Read<T[]>();
        }

        byte[] records = dataset.Read<byte[]>();
        (int recordSize, int size, bool isBigEndian) = (dataset.Type.Size, Type.Size, Layout.IsBigEndian);
        var values = new T[records.Length / recordSize];
        for (int i = 0; i < values.Length; i++)
        {
            Span<byte> bytes = records.AsSpan((i * recordSize) + (member?.Offset ?? 0), size);
            if (isBigEndian)
            {
                bytes.Reverse();
            }

            values[i] = MemoryMarshal.Read<T>(bytes);
        }

        return values;
    }

    /// <summary>
    /// Since HDF5 1.10, the chunks of a dataset that may grow are numbered over its greatest shape. PureHDF 2.2 numbers them over its present
    /// shape, and where the two differ it fetches the wrong ones.
    /// </summary>
    private void RefuseMisnumberedChunks()
    {
        (ulong[] sizes, ulong[] greatest) = (dataset.Space.Dimensions, dataset.Space.MaxDimensions);
        int superblock = content.Head[content.Head.IndexOf(Signature) + Signature.Length];
        if (dataset.Layout.Class != H5DataLayoutClass.Chunked || superblock < FirstSuperblockWithArrays || greatest.Count(size => size == Unlimited) > 1)
        {
            return;
        }

        double Chunks(ulong[] shape, int side) => Math.Ceiling((double)shape[side] / dataset.Layout.Chunks[side]);
        int growing = Math.Max(0, Array.IndexOf(greatest, Unlimited));
        bool Misleads(int side) => side < growing ? Chunks(greatest, side) > 1 : side > growing && Chunks(greatest, side) > Chunks(sizes, side);
        if (Enumerable.Range(0, sizes.Length).Any(Misleads))
        {
            throw content.Fault(
                "UnreadableLayout",
                $"Its '{dataset.Name}' is stored in chunks with room to grow, which cannot be read.",
                "Save it again with a fixed size, as 'h5repack -l CONTI old.h5 new.h5' does.");
        }
    }
}

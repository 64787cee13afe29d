using PureHDF;
using PureHDF.VOL.Native;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons;

/// <summary>What came of one photon file: its streams, or a fault, or for a stray file in a folder a sentence that says so.</summary>
internal sealed record FilePhotons(IReadOnlyList<PhotonStream> Streams, VbDcmmException? Fault = null, string? PassedOver = null);

/// <summary>Reads a photon file of any format, which is told by its content. Safe to call from many threads.</summary>
internal static class PhotonFiles
{
    /// <summary>Whether a file holds photons, by a look at its start. False for one that cannot be opened.</summary>
    public static bool Recognises(string path)
    {
        try
        {
            if (new FileInfo(path).Length == 0)
            {
                return false;
            }

            using FileStream bytes = Open(path);
            if (StartsWith(bytes, PhotonHdf5Reader.Signature))
            {
                using NativeFile file = H5File.Open(bytes, leaveOpen: true);
                return PhotonHdf5Reader.Spots(file).Length > 0;
            }

            using var text = new StreamReader(bytes, leaveOpen: true);
            return StartsWith(bytes, PtuReader.Signature) || UnreadFormat(bytes, path) is not null
                || (HoldsSegments(bytes, path) && File.Exists(SegmentReader.IndexOf(path)))
                || new H2mmTextReader(new(bytes, path, path, new(), CancellationToken.None), text).Recognises();
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // PureHDF throws exceptions of every type. Whoever reads the file next reports what is wrong with it.
            return false;
        }
    }

    /// <summary>A bad file is a fault in the result, not an exception.</summary>
    public static FilePhotons Read(TraceFile file, PhotonOptions options, CancellationToken cancellation = default)
    {
        if (file.Fault is not null)
        {
            return new([], file.Fault);
        }

        try
        {
            // Checked before opening, since a named pipe has no length and would wait for a writer.
            using FileStream bytes = new FileInfo(file.Path).Length > 0 ? Open(file.Path) : throw Empty(file.Path);
            return new(Read(new PhotonSource(bytes, file.Path, file.Name, options, cancellation)));
        }
        catch (Exception thrown) when (thrown is VbDcmmException or IOException or UnauthorizedAccessException)
        {
            var fault = VbDcmmException.From(thrown, file.Path);
            return !file.Named && fault.ErrorId == TraceReader.UnknownFormat ? new([], null, $"Passed over {file.Path}: {fault.Cause}") : new([], fault);
        }
    }

    /// <summary>A fault is thrown.</summary>
    public static List<PhotonStream> Read(PhotonSource source)
    {
        if (UnreadFormat(source.Bytes, source.Path) is { } format)
        {
            throw new VbDcmmException(
                "UnreadPhotonFormat",
                source.Path,
                $"It is {format}, which cannot be read.",
                "Convert it to Photon-HDF5, as the Python package phconvert does; or give its times and detectors to ConvertTo-PhotonStream.");
        }

        using var text = new StreamReader(source.Bytes, leaveOpen: true);
        List<PhotonStream> streams = StartsWith(source.Bytes, PtuReader.Signature) ? new PtuReader(source).Read()
            : StartsWith(source.Bytes, PhotonHdf5Reader.Signature) ? ReadHdf5(source)
            : HoldsSegments(source.Bytes, source.Path) ? new SegmentReader(source).Read()
            : new H2mmTextReader(source, text).Read();
        return streams.Any(stream => stream.PhotonCount > 0) ? streams : throw Empty(source.Path);
    }

    private static List<PhotonStream> ReadHdf5(PhotonSource source)
    {
        try
        {
            using NativeFile file = H5File.Open(source.Bytes, leaveOpen: true);
            return file.LinkExists(TimeTagReader.Group) ? new TimeTagReader(source, file).Read() : new PhotonHdf5Reader(source, file).Read();
        }
        catch (Exception fault) when (fault is not (VbDcmmException or OperationCanceledException))
        {
            throw source.Damaged($"It is damaged, or uses a feature that cannot be read ({fault.Message.TrimEnd('.')}).");
        }
    }

    /// <summary>Becker &amp; Hickl's files have no signature, so their extension must tell.</summary>
    private static string? UnreadFormat(Stream bytes, string path) =>
        StartsWith(bytes, "PicoHarp 300\0"u8) ? "a PicoHarp file from before PTU (PT2, PT3)"
        : StartsWith(bytes, "HydraHarp\0"u8) ? "a HydraHarp file from before PTU (HT2, HT3)"
        : StartsWith(bytes, "TimeHarp 200\0"u8) ? "a TimeHarp file from before PTU (T3R)"
        : Path.GetExtension(path).Equals(".spc", StringComparison.OrdinalIgnoreCase) ? "a Becker & Hickl SPC file"
        : null;

    private static bool HoldsSegments(Stream bytes, string path) => SegmentReader.HasName(path) && StartsWith(bytes, SegmentReader.Signature);

    private static VbDcmmException Empty(string path) => new("EmptyFile", path, "It holds no photons.", "Export it again, or leave it out.");

    private static FileStream Open(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    private static bool StartsWith(Stream bytes, ReadOnlySpan<byte> signature)
    {
        Span<byte> start = stackalloc byte[signature.Length];
        int length = bytes.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        bytes.Position = 0;
        return start[..length].SequenceEqual(signature);
    }
}

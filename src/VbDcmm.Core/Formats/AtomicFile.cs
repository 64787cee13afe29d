using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>A file that appears whole or not at all: it is written beside its target and then moved into place.</summary>
internal sealed class AtomicFile : IDisposable
{
    public const string PartialExtension = ".partial";

    private readonly string temporary;
    private readonly bool overwrite;

    public AtomicFile(string path, bool overwrite)
    {
        CheckTarget(path, overwrite);
        Path = path;
        this.overwrite = overwrite;
        string folder = Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!).FullName;
        temporary = System.IO.Path.Combine(folder, $".vbdcmm-{Guid.NewGuid():N}{PartialExtension}");
        Stream = new(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
    }

    public string Path { get; }

    /// <summary>Leave it open: <see cref="Commit"/> closes it.</summary>
    public FileStream Stream { get; }

    /// <summary>Refuses a target that is taken, so that a command can do so before its long work.</summary>
    public static void CheckTarget(string path, bool overwrite)
    {
        if (Directory.Exists(path))
        {
            throw new VbDcmmException("PathIsFolder", path, "It is a folder.", "Give the name of a file.");
        }

        if (!overwrite && File.Exists(path))
        {
            throw new VbDcmmException("FileExists", path, "The file exists.", "Give -Force to overwrite it, or another path.");
        }
    }

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(temporary, Path, overwrite);
    }

    public void Dispose()
    {
        Close(Stream);
        File.Delete(temporary);
    }

    /// <summary>Closes a file whose writing may have failed.</summary>
    public static void Close(FileStream? stream)
    {
        try
        {
            stream?.Dispose();
        }
        catch (IOException)
        {
            // Closing flushes, which fails again on a full disk; the first failure is the one that was reported.
        }
    }
}

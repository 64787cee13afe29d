using System.IO.Hashing;
using System.Text;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>Keeps other commands, in any process, from writing the same file. The system frees the lock if its holder is killed.</summary>
/// <param name="path">The file that will be written.</param>
/// <param name="subject">What an error names: the file, or the folder that it stands for.</param>
internal sealed class WriteLock(string path, string subject) : IDisposable
{
    private readonly string folder = Path.GetDirectoryName(path)!;
    private readonly MissingFolders made = new(Path.GetDirectoryName(path));
    private FileStream? held;

    /// <summary>For the start of a pipeline, where a new folder could turn up in the input. Nobody is writing in a folder that is not there.</summary>
    public void TakeIfFolderExists()
    {
        if (Directory.Exists(folder))
        {
            Take();
        }
    }

    public void Take()
    {
        if (held is not null)
        {
            return;
        }

        Directory.CreateDirectory(folder);
        ulong name = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(Path.GetFileName(path).ToUpperInvariant()));
        string file = Path.Combine(folder, $"{AtomicFile.HiddenPrefix}{name:x16}.lock");
        try
        {
            held = new(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException fault) when (IsHeldElsewhere(fault))
        {
            throw new VbDcmmException("OutputInUse", subject, "Another command is writing to it now.", "Wait until that ends, or give another path.");
        }

        if (OperatingSystem.IsWindows())
        {
            File.SetAttributes(held.SafeFileHandle, FileAttributes.Hidden);
        }
    }

    /// <summary>Refuses a file that another program holds open, as Excel does.</summary>
    public static void RequireUnlocked(string path)
    {
        const string Cause = "It is locked: another program, such as Excel, has it open.";
        string officeLock = Path.Combine(Path.GetDirectoryName(path)!, $".~lock.{Path.GetFileName(path)}#");
        if (File.Exists(officeLock))
        {
            throw new VbDcmmException("FileLocked", path, Cause, $"Close it in LibreOffice. If it is closed, delete {officeLock}.");
        }

        try
        {
            // Opened for writing, because NFS locks no other way, and a named pipe would wait. Nothing is written.
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
        }
        catch (IOException fault) when (IsHeldElsewhere(fault))
        {
            throw new VbDcmmException("FileLocked", path, Cause, "Close it there, or give another path.");
        }
        catch (Exception fault) when (fault is UnauthorizedAccessException or FileNotFoundException)
        {
            // A read-only file or a link to nothing can still be replaced.
        }
    }

    public void Dispose()
    {
        held?.Dispose();
        made.RemoveIfEmpty();
    }

    /// <summary>Windows' sharing and lock violations, and EWOULDBLOCK on Linux and macOS.</summary>
    private static bool IsHeldElsewhere(IOException fault) =>
        OperatingSystem.IsWindows() ? (fault.HResult & 0xFFFF) is 32 or 33 : fault.HResult == (OperatingSystem.IsLinux() ? 11 : 35);
}

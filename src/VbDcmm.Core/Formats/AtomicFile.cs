using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>
/// A file that appears whole or not at all: it is written beside its target and then moved into place.
/// Even when told to overwrite, it spares an input, a locked file, and data that this module did not write.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    /// <summary>How the names of all our temporary files start.</summary>
    public const string HiddenPrefix = ".vbdcmm-";

    public const string PartialExtension = ".partial";

    private readonly string temporary;
    private readonly MissingFolders made;
    private readonly bool overwrite;
    private readonly Predicate<string>? isOurs;

    /// <param name="path">The target.</param>
    /// <param name="overwrite">Whether an older file may be replaced.</param>
    /// <param name="isOurs">For a name that the user did not choose: tells the only files that may be replaced.</param>
    public AtomicFile(string path, bool overwrite, Predicate<string>? isOurs = null)
    {
        CheckTarget(path, overwrite, isOurs);
        (Path, this.overwrite, this.isOurs) = (path, overwrite, isOurs);
        made = new(System.IO.Path.GetDirectoryName(path));
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
        temporary = TemporaryBeside(path);
        Stream = new(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
    }

    public string Path { get; }

    /// <summary>Leave it open: <see cref="Seal"/> closes it.</summary>
    public FileStream Stream { get; }

    /// <summary>Refuses a target that may not be written, so that a command can do so before its long work.</summary>
    public static void CheckTarget(string path, bool overwrite, Predicate<string>? isOurs = null)
    {
        if (Directory.Exists(path))
        {
            throw new VbDcmmException("PathIsFolder", path, "It is a folder.", "Give the name of a file.");
        }

        if (!File.Exists(path))
        {
            return;
        }

        if (InputFiles.Include(path))
        {
            // No test for a lock, as this pipeline may still have the file open.
            InputFiles.RequireSavableAgain(path);
        }
        else
        {
            WriteLock.RequireUnlocked(path);
        }

        if (new FileInfo(path).Length > 0 && (isOurs is null ? OwnFiles.HoldsOthersTraces(path) : !isOurs(path)))
        {
            throw new VbDcmmException(
                "FileExists",
                path,
                "The file exists and VbDcmm did not write it. It may hold your data, so it is never overwritten.",
                "Write to another path, or move the file.");
        }

        if (!overwrite)
        {
            throw new VbDcmmException("FileExists", path, "The file exists.", "Give another path, or -Force to overwrite it.");
        }
    }

    /// <summary>Puts several files in place: all of them, or none.</summary>
    public static void CommitTogether(IReadOnlyList<AtomicFile> files) => MoveTogether([.. files.Select(file => file.Prepare())], []);

    /// <summary>
    /// Moves every old file aside before any new one comes in, so that not even a kill leaves old and new side by side.
    /// If a move fails, the others are undone.
    /// </summary>
    /// <param name="moves">Finished files, and their targets.</param>
    /// <param name="obsolete">Old files that go with no successor.</param>
    public static void MoveTogether(IReadOnlyList<(string From, string To)> moves, IEnumerable<string> obsolete)
    {
        // The last to come is the first to go, so that it can vouch for the rest.
        IEnumerable<string> old = moves.Select(move => move.To).Reverse().Union(obsolete).Where(File.Exists);
        (string From, string To)[] aside = [.. old.Select(path => (path, TemporaryBeside(path)))];
        Stack<(string From, string To)> done = [];
        try
        {
            foreach ((string from, string to) in aside.Concat(moves))
            {
                File.Move(from, to);
                done.Push((from, to));
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            foreach ((string from, string to) in done)
            {
                File.Move(to, from);
            }

            throw;
        }

        foreach ((_, string path) in aside)
        {
            File.Delete(path);
        }
    }

    /// <summary>Closes a file whose writing may have failed.</summary>
    public static void Close(FileStream? stream)
    {
        try
        {
            stream?.Dispose();
        }
        catch (Exception fault) when (fault is IOException or ArgumentOutOfRangeException)
        {
            // Closing flushes, which fails again on a full disk or at a limit of size; the first failure is the one that was reported.
        }
    }

    /// <summary>Gets every byte onto the disk, and closes the file.</summary>
    public void Seal()
    {
        if (Stream.CanWrite)
        {
            Stream.Flush(flushToDisk: true);
            Stream.Dispose();
        }
    }

    /// <summary>Seals the file and checks its target again, since more input has been read by now. Returns the move that is left to do.</summary>
    public (string From, string To) Prepare()
    {
        Seal();
        CheckTarget(Path, overwrite, isOurs);

        // A table or a figure holds less than the results that it was made from.
        return InputFiles.Include(Path) && !OwnFiles.IsResult(temporary) ? throw InputFiles.Refusal(Path) : (temporary, Path);
    }

    public void Commit() => File.Move(Prepare().From, Path, overwrite);

    public void Dispose()
    {
        Close(Stream);
        File.Delete(temporary);
        made.RemoveIfEmpty();
    }

    private static string TemporaryBeside(string path) =>
        System.IO.Path.Combine(System.IO.Path.GetDirectoryName(path)!, $"{HiddenPrefix}{Guid.NewGuid():N}{PartialExtension}");
}

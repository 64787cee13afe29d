using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>
/// The files that one command's input came from. Until it is disposed of, no <see cref="AtomicFile"/> on its thread replaces them.
/// A pipeline runs on one thread, so its writer also spares what the commands before it read.
/// Only a file of results may be saved again, since it was read before it is replaced, unless an error left some of it out.
/// </summary>
internal sealed class InputFiles : IDisposable
{
    // Systems give up on a chain of links at about this length.
    private const int MostLinks = 40;

    [ThreadStatic]
    private static List<InputFiles>? ofThread;

    private readonly List<InputFiles> open = ofThread ??= [];
    private readonly HashSet<string> given = [];
    private readonly Dictionary<string, List<string>> byRealPath = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> targets = [];

    public InputFiles()
    {
        lock (open)
        {
            open.Add(this);
        }
    }

    /// <summary>Whether the command has reported an error, so that some of its input may be missing from its output.</summary>
    public bool HadError { get; set; }

    /// <summary>Whether a command that is running on this thread has read the file, under any name.</summary>
    public static bool Include(string path)
    {
        if (ofThread is not { } all || !File.Exists(path))
        {
            return false;
        }

        string real = RealPath(path);
        lock (all)
        {
            return all.Exists(inputs => inputs.Holds(real));
        }
    }

    /// <summary>For a file that they <see cref="Include"/>: refuses it, unless it holds results and all of them came through.</summary>
    public static void RequireSavableAgain(string path)
    {
        if (!OwnFiles.IsResult(path))
        {
            throw Refusal(path);
        }

        lock (ofThread!)
        {
            if (ofThread.Exists(inputs => inputs.HadError))
            {
                const string Cause = "The input was loaded from this file, and an error left some of it out, so it is not overwritten.";
                throw new VbDcmmException("FileIsInput", path, Cause, "Write to another path.");
            }
        }
    }

    public static VbDcmmException Refusal(string path) =>
        new("FileIsInput", path, "The input was read from this file, so it is not overwritten.", "Write to another path.");

    /// <summary>Whether two paths lead to one place, through links or not.</summary>
    public static bool AreSame(string one, string other) => AreSameReal(RealPath(one), RealPath(other));

    /// <summary>Makes <see cref="Add"/> refuse a file that will be written, so that a command stops before its long work.</summary>
    public void WillWrite(string path) => targets.Add(RealPath(path));

    /// <summary>Takes a trace's Source. One that is no full path, such as the name of a model, is ignored.</summary>
    public void Add(string? source)
    {
        if (source is null || !given.Add(source) || !Path.IsPathFullyQualified(source) || !File.Exists(source))
        {
            return;
        }

        string real = RealPath(source);
        byRealPath.TryAdd(real, []);
        byRealPath[real].Add(real);
        if (targets.Exists(target => AreSameReal(target, real)) && !OwnFiles.IsResult(real))
        {
            throw Refusal(source);
        }
    }

    public void Dispose()
    {
        lock (open)
        {
            open.Remove(this);
        }
    }

    /// <summary>Whether letter case counts depends on the disk, so two spellings are one file if they have one size and one time.</summary>
    private static bool AreSameReal(string one, string other) => one == other || (one.Equals(other, StringComparison.OrdinalIgnoreCase)
        && Path.Exists(one) && File.GetLastWriteTimeUtc(one) == File.GetLastWriteTimeUtc(other) && SizeOf(one) == SizeOf(other));

    private static long SizeOf(string path) => File.Exists(path) ? new FileInfo(path).Length : 0;

    /// <summary>The path with every link in it followed.</summary>
    public static string RealPath(string path)
    {
        int links = 0;
        return Follow(Path.IsPathFullyQualified(path) ? path : Path.GetFullPath(path), ref links);
    }

    /// <summary>Follows the link in every part of a path, from the root on, since ".." after a link leads up from the link's target.</summary>
    private static string Follow(string path, ref int links)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Follow(parent, ref links);
        string whole = Path.GetFullPath(Path.Join(folder, Path.GetFileName(path)));
        return Path.Exists(whole) && new FileInfo(whole).LinkTarget is { } target && ++links <= MostLinks
            ? Follow(Path.Combine(folder, target), ref links)
            : whole;
    }

    private bool Holds(string real) => byRealPath.TryGetValue(real, out List<string>? spellings) && spellings.Exists(one => AreSameReal(one, real));
}

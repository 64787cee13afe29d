using System.IO.Enumeration;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>Finds the files under some paths, and gives each a name of its own.</summary>
internal static class TraceFiles
{
    /// <summary>
    /// The paths in the order given, each folder's files in ordinal order, and no file twice by any link. A name is the path below the
    /// deepest folder that holds all the paths. The filter is a wildcard for file names. Hidden files in folders are left out.
    /// </summary>
    public static IReadOnlyList<TraceFile> List(
        IEnumerable<TracePath> paths, bool recurse = false, string? filter = null, CancellationToken cancellation = default)
    {
        List<TraceFile> files = [];
        string? common = null;
        foreach ((string given, bool named) in paths)
        {
            string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(given));
            bool isFolder = Directory.Exists(path);
            if (!isFolder && !File.Exists(path))
            {
                files.Add(new(path, path, Fault: NotFound(path)));
                continue;
            }

            List<TraceFile> found = [];
            if (isFolder)
            {
                Walk(new(path), recurse, filter, found, FoldersAbove(path), cancellation);
            }
            else if (Matches(Path.GetFileName(path), filter))
            {
                found.Add(new(path, path, named));
            }

            if (found.Count > 0)
            {
                common = CommonFolder(common, isFolder ? path : Path.GetDirectoryName(path)!);
            }
            else if (isFolder && named)
            {
                string cause = filter is null ? "The folder holds no files." : $"The folder holds no file like {filter}.";
                found.Add(new(
                    path, path, Fault: new("NoFiles", path, cause, recurse ? "Check the path." : "To look in the folders within it, give -Recurse.")));
            }

            files.AddRange(found.OrderBy(file => Slashed(file.Path), StringComparer.Ordinal));
        }

        return FileCopies.Mark(Name(FileCopies.Distinct(files), common));
    }

    public static VbDcmmException NotFound(string path) =>
        new("PathNotFound", path, "There is no such file or folder.", "Check the path; if it holds [ or ], give it as -LiteralPath.");

    private static bool Matches(string name, string? filter) => filter is null || FileSystemName.MatchesSimpleExpression(filter, name);

    private static string Slashed(string path) => path.Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>A link that leads up would bring the folder in again, with everything beside it.</summary>
    private static HashSet<string> FoldersAbove(string folder)
    {
        HashSet<string> above = [];
        for (string? parent = Path.GetDirectoryName(InputFiles.RealPath(folder)); parent is not null; parent = Path.GetDirectoryName(parent))
        {
            above.Add(parent);
        }

        return above;
    }

    private static void Walk(DirectoryInfo folder, bool recurse, string? filter, List<TraceFile> found, HashSet<string> visited, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            if (!visited.Add(InputFiles.RealPath(folder.FullName)))
            {
                return;
            }

            foreach (FileSystemInfo entry in folder.EnumerateFileSystemInfos().OrderBy(entry => entry.Name, StringComparer.Ordinal))
            {
                bool hidden = entry.Name.StartsWith('.') || (OperatingSystem.IsWindows() && entry.Attributes.HasFlag(FileAttributes.Hidden));
                if (!hidden && entry is DirectoryInfo inner && recurse)
                {
                    Walk(inner, recurse, filter, found, visited, cancellation);
                }
                else if (!hidden && entry is FileInfo && Matches(entry.Name, filter))
                {
                    found.Add(new(entry.FullName, entry.FullName, Named: false));
                }
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            found.Add(new(folder.FullName, folder.FullName, Fault: VbDcmmException.From(fault, folder.FullName)));
        }
    }

    /// <summary>Empty where the two are on different drives.</summary>
    private static string CommonFolder(string? common, string folder)
    {
        common ??= folder;
        while (common.Length > 0 && Path.GetRelativePath(common, folder) is var way && (Path.IsPathRooted(way) || Slashed(way).Split('/')[0] == ".."))
        {
            common = Path.GetDirectoryName(common) ?? "";
        }

        return common;
    }

    /// <summary>A data file's extension is dropped unless another file or folder would then share its name.</summary>
    private static TraceFile[] Name(TraceFile[] files, string? common)
    {
        string[] names = [.. files.Select(file => Slashed(string.IsNullOrEmpty(common) ? file.Path : Path.GetRelativePath(common, file.Path)))];
        static string Stem(string name) => FileKinds.Stem(name);
        var stems = names.ToLookup(Stem, StringComparer.OrdinalIgnoreCase);
        var taken = new HashSet<string>(names, StringComparer.OrdinalIgnoreCase);
        foreach (string name in names)
        {
            for (int slash = name.LastIndexOf('/'); slash > 0; slash = name.LastIndexOf('/', slash - 1))
            {
                taken.Add(name[..slash]);
            }
        }

        return [.. files.Zip(names, (file, name) => file with { Name = stems[Stem(name)].Count() == 1 && !taken.Contains(Stem(name)) ? Stem(name) : name })];
    }
}

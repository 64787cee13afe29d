using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace VbDcmm.Formats;

/// <summary>Finds, before any is read, the files that would bring in a molecule a second time.</summary>
internal static partial class FileCopies
{
    // From the fullest to the least.
    private static readonly string[] MashParts = ["", "_FRET", "_I", "_HAMMY", "_QUB", "_S"];

    /// <summary>Each file once, however it was reached. Whether letter case counts depends on the disk, so there the content decides.</summary>
    public static TraceFile[] Distinct(IReadOnlyList<TraceFile> files)
    {
        (TraceFile File, string Real)[] once = [.. files.Select(file => (File: file, Real: RealPath(file))).DistinctBy(entry => entry.Real)];
        ILookup<string, string> spellings = once.ToLookup(entry => entry.Real, entry => entry.Real, StringComparer.OrdinalIgnoreCase);
        return [.. once.DistinctBy(entry => (entry.Real.ToUpperInvariant(), spellings[entry.Real].Count() > 1 ? Content(entry.Real) : ""))
            .Select(entry => entry.File)];
    }

    /// <summary>Marks the raw and exported forms that SPARTAN and MASH-FRET leave beside the file that is meant.</summary>
    public static TraceFile[] Mark(TraceFile[] files)
    {
        string[] paths = [.. files.Where(file => file.Fault is null).Select(file => file.Path)];
        Dictionary<string, string> originals = [];
        foreach ((string copy, string original) in SpartanCopies(paths).Concat(MashCopies(paths)))
        {
            originals.TryAdd(copy, original);
        }

        return [.. files.Select(file => file with { CopyOf = originals.GetValueOrDefault(file.Path) })];
    }

    /// <summary>From movie.rawtraces come the selection movie_auto.traces and its idealisation movie_auto.qub.dwt.</summary>
    private static IEnumerable<(string Copy, string Original)> SpartanCopies(string[] paths)
    {
        Dictionary<string, string> Stems(string extension) => paths
            .Where(path => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            .DistinctBy(path => path[..^extension.Length])
            .ToDictionary(path => path[..^extension.Length]);
        Dictionary<string, string> raw = Stems(".rawtraces"), selected = Stems(".traces");
        foreach ((string stem, string path) in selected)
        {
            // The longest stem wins, since movie_2_auto comes from movie_2 and not from movie. Nor does movie_3.
            int cut = stem.Length;
            while (cut > 0 && !raw.ContainsKey(stem[..cut]))
            {
                cut = stem.LastIndexOf('_', cut - 1);
            }

            if (cut > 0 && stem[cut..] is "" or ['_', not (>= '0' and <= '9'), ..] && !stem.AsSpan(cut).Contains(Path.DirectorySeparatorChar))
            {
                yield return (raw[stem[..cut]], path);
            }
        }

        foreach ((string stem, string path) in Stems(".qub.dwt").Concat(Stems(".dwt")))
        {
            if ((selected.GetValueOrDefault(stem) ?? raw.GetValueOrDefault(stem)) is { } traces)
            {
                yield return (path, traces);
            }
        }
    }

    private static IEnumerable<(string Copy, string Original)> MashCopies(string[] paths) =>
        from path in paths
        let match = MashName().Match(path)
        let rank = Array.IndexOf(MashParts, match.Groups[2].Value)
        where match.Success && rank >= 0
        orderby rank
        group path by match.Groups[1].Value into molecule
        from copy in molecule.Skip(1)
        select (copy, molecule.First());

    private static string RealPath(TraceFile file)
    {
        try
        {
            return file.Fault is null ? InputFiles.RealPath(file.Path) : file.Path;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Reading it will report this.
            return file.Path;
        }
    }

    private static string Content(string path)
    {
        try
        {
            // A named pipe has no length, and would wait for a writer.
            using Stream stream = new FileInfo(path).Length > 0 ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite) : Stream.Null;
            return Convert.ToHexString(SHA256.HashData(stream));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return path;
        }
    }

    [GeneratedRegex(@"^(.*_mol[0-9]+of[0-9]+)(_[A-Z]+)?\.(?:txt|dat)$")]
    private static partial Regex MashName();
}

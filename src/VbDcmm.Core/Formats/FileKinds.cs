using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>What a file's extension says. It never chooses a format: it only tells a stray file from a broken one.</summary>
internal static class FileKinds
{
    // Always meant as traces.
    private static readonly HashSet<string> Data = [".dat", ".tab", ".asc", ".prn", ".traces", ".rawtraces", ".dwt", ".abf", ".scn"];

    // Also used for notes and other tables.
    private static readonly HashSet<string> Text = [".txt", ".csv", ".tsv", ".atf", ".lvm"];
    private static readonly HashSet<string> Structured = [".json", ".mat", ".xlsx", ".h5", ".hdf5", ".nc", ".smd", ".ptu", ".pt3", ".ht3", ".spc"];

    // These may hold columns of numbers, as the Ha lab's lists of peaks do, but never traces.
    private static readonly HashSet<string> Other =
        [".pks", ".map", ".coord", ".log", ".ini", ".md", ".html", ".svg", ".xml", ".m", ".py", ".ps1", ".fig", ".hist", ".dt", ".tdp", ".clst"];

    /// <summary>The name without its extension, if that is a usual one for data. Both parts of .json.gz go.</summary>
    public static string Stem(string path)
    {
        string bare = Extension(path) is ".gz" or ".zip" ? Path.ChangeExtension(path, null) : path;
        string extension = Extension(bare);
        return Data.Contains(extension) || Text.Contains(extension) || Structured.Contains(extension) ? Path.ChangeExtension(bare, null) : path;
    }

    /// <summary>Refuses, unread, a saved result, and a file in a folder that is plainly something else.</summary>
    public static void RefuseOtherKinds(TraceFile file)
    {
        string extension = Extension(file.Path);
        if (extension == ".vbdcmm")
        {
            throw new VbDcmmException(TraceReader.UnknownFormat, file.Path, "It is a saved result.", "Read it with Import-VbDcmmResult.");
        }

        if (!file.Named && Other.Contains(extension))
        {
            throw new VbDcmmException(TraceReader.UnknownFormat, file.Path, $"A {extension} file is read only if it is named itself.", "Give its path.");
        }
    }

    /// <summary>Notes may end in .txt or .csv, but nothing binary or broken does, and a .dat is always meant as data.</summary>
    public static bool IsStray(TraceFile file, VbDcmmException fault, bool isText) => !file.Named && (Stem(file.Path) == file.Path
        || (fault.ErrorId == TraceReader.UnknownFormat && !Data.Contains(Extension(file.Path)) && (isText || !Text.Contains(Extension(file.Path)))));

    private static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();
}

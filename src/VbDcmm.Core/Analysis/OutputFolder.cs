using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The folder of a run. One run at a time writes there, replaces only files that a run wrote, and replaces them all or none.</summary>
internal sealed class OutputFolder(string path) : IDisposable
{
    public const string ReportName = "report.html", ResultName = "result.vbdcmm", ModelName = "model.vbdcmm", ScriptName = "rerun.ps1";

    // Every file that a run may write, and how to know an earlier run's. A new table needs only its line in ResultTables.
    private static readonly (string Name, Predicate<string> IsOurs)[] Files =
    [
        .. ResultTables.Layouts.Select(table => (table.File, (Predicate<string>)(file => ResultTables.IsOurs(file, table.File, table.Header)))),
        (ReportName, OwnFiles.IsReport),
        (ScriptName, RerunScript.IsOurs),
        (ModelName, IsResultOfRun),
        (ResultName, OwnFiles.IsResult),
    ];

    public WriteLock Lock { get; } = new(Path.Combine(path, ResultName), path);

    public IEnumerable<string> Targets => Files.Select(file => PathOf(file.Name));

    public string PathOf(string name) => Path.Combine(path, name);

    public void Check(bool overwrite)
    {
        if (File.Exists(path))
        {
            throw new VbDcmmException("PathIsFile", path, "It is a file, and the results need a folder.", "Give another -OutputPath.");
        }

        // Files that -Force would not replace are named first, so that it is advised only where it helps.
        foreach ((string name, Predicate<string> isOurs) in Files.OrderBy(file => IsEarlierResult(PathOf(file.Name))))
        {
            AtomicFile.CheckTarget(PathOf(name), overwrite, isOurs);
        }
    }

    /// <summary>Whether a file is one that an earlier run wrote into this folder.</summary>
    public bool IsEarlierResult(string file)
    {
        foreach ((string name, Predicate<string> isOurs) in Files)
        {
            if (name.Equals(Path.GetFileName(file), StringComparison.OrdinalIgnoreCase) && File.Exists(file) && InputFiles.AreSame(file, PathOf(name)))
            {
                try
                {
                    return isOurs(file);
                }
                catch (IOException)
                {
                    WriteLock.RequireUnlocked(file);
                    throw;
                }
            }
        }

        return false;
    }

    /// <summary>Puts the new files in place, and removes old ones that this run does not write, such as the report where a shard has none.</summary>
    public void Commit(IEnumerable<AtomicFile> files, string journal, bool overwrite)
    {
        Check(overwrite);
        AtomicFile.MoveTogether([.. files.Select(file => file.Prepare()), (journal, PathOf(ResultName))], Targets);
    }

    public void Dispose() => Lock.Dispose();

    /// <summary>The user may have saved a result under this name. Only a run's has the settings of the import.</summary>
    private static bool IsResultOfRun(string file)
    {
        try
        {
            using var result = new ResultReader(file);
            return result.Header.HasStage("import");
        }
        catch (VbDcmmException)
        {
            return false;
        }
    }
}

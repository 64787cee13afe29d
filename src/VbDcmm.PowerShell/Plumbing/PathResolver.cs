using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Turns paths as PowerShell knows them (relative to $PWD, on a PSDrive, with ~ or wildcards) into the file system's.</summary>
internal static class PathResolver
{
    /// <summary>One path with no wildcards, which need not exist: for -LiteralPath and for writers.</summary>
    public static string Literal(SessionState session, string path)
    {
        try
        {
            string full = session.Path.GetUnresolvedProviderPathFromPSPath(path, out ProviderInfo provider, out _);
            return provider.Name == "FileSystem"
                ? full : throw new VbDcmmException("NotAFilePath", path, $"It belongs to the {provider.Name} provider.", "Give a path to a file or folder.");
        }
        catch (Exception fault) when (fault is SessionStateException or ArgumentException or NotSupportedException)
        {
            throw new VbDcmmException("PathNotFound", path, fault.Message, "Check the path.", inner: fault);
        }
    }

    /// <summary>The files and folders that paths stand for. A path that stands for none goes to <paramref name="fail"/>.</summary>
    public static List<TracePath> Resolve(SessionState session, IEnumerable<string> paths, bool literal, Action<Exception, string> fail)
    {
        List<TracePath> resolved = [];
        foreach (string path in paths)
        {
            try
            {
                // A name with brackets that exists as it stands is meant as it stands.
                string full = Literal(session, path);
                resolved.AddRange(literal || Path.Exists(full) ? [new(full)] : Expand(session, path));
            }
            catch (VbDcmmException fault)
            {
                fail(fault, path);
            }
        }

        return resolved;
    }

    private static TracePath[] Expand(SessionState session, string pattern)
    {
        try
        {
            bool named = !WildcardPattern.ContainsWildcardCharacters(pattern);
            TracePath[] matches =
                [.. session.Path.GetResolvedProviderPathFromPSPath(pattern, out _).Order(StringComparer.Ordinal).Select(path => new TracePath(path, named))];
            return matches.Length > 0 ? matches : throw TraceFiles.NotFound(pattern);
        }
        catch (Exception fault) when (fault is SessionStateException or WildcardPatternException)
        {
            throw TraceFiles.NotFound(pattern);
        }
    }
}

using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>A file to read.</summary>
/// <param name="Path">Its full path.</param>
/// <param name="Name">The name of its trace; several traces are called Name/label.</param>
/// <param name="Named">Whether the user asked for this very file, which is then never passed over.</param>
/// <param name="Fault">Set for a path that could not be listed. Reading it gives this fault, in its turn.</param>
internal sealed record TraceFile(string Path, string Name, bool Named = true, VbDcmmException? Fault = null)
{
    /// <summary>Another file of the same import that holds its molecules.</summary>
    public string? CopyOf { get; init; }
}

/// <summary>A full path to a file or folder. <paramref name="Named"/> is false for the match of a wildcard.</summary>
internal readonly record struct TracePath(string Path, bool Named = true);

/// <summary>What came of one file.</summary>
/// <param name="Traces">Those that could be read.</param>
/// <param name="Faults">One for the whole file, or one for each trace that could not be read.</param>
/// <param name="PassedOver">For a stray file, or a part of a file, that was left out: a sentence that says so.</param>
internal sealed record FileTraces(IReadOnlyList<TimeTrace> Traces, IReadOnlyList<VbDcmmException> Faults, string? PassedOver = null);

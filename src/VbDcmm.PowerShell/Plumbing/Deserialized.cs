using System.Management.Automation;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Knows our results after a job, a remote session or Clixml has reduced them to their printed properties.</summary>
internal static class Deserialized
{
    public const string ErrorId = "DeserializedInput";

    private const string Prefix = "Deserialized.VbDcmm.";

    /// <summary>The error for such a copy; null for any other object.</summary>
    public static VbDcmmException? Fault(object? item) =>
        item is PSObject { TypeNames: [var type, ..] } copy && type.StartsWith(Prefix, StringComparison.Ordinal)
            ? new(
                ErrorId,
                copy.Properties["Name"]?.Value as string ?? "The input",
                $"It is a copy of a {type.Split('.')[^1]} that came through a job or Clixml, and has lost its data.",
                "Save the traces or fits with Export-VbDcmmResult (inside the job), and load them with Import-VbDcmmResult.")
            : null;
}

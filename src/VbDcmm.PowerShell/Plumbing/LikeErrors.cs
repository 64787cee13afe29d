using System.Management.Automation;
using VbDcmm.Figures.Report;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Tells a fault that many files share once, with their number.</summary>
/// <param name="show">Writes an error.</param>
/// <param name="keep">Takes one that is counted in another's message.</param>
internal sealed class LikeErrors(Action<ErrorRecord> show, Action<ErrorRecord> keep)
{
    // So few of a kind are written one by one.
    private const int MostListed = 3;

    private readonly Dictionary<string, List<VbDcmmException>> waiting = [];
    private readonly HashSet<string> shown = [];

    public void Add(VbDcmmException fault)
    {
        string kind = $"{fault.ErrorId} {WarningList.Wording(fault.Cause)}";
        waiting.TryAdd(kind, []);
        waiting[kind].Add(fault);
    }

    /// <summary>Writes kinds that are new. Call it before any output, because Select-Object -First may end the command there.</summary>
    public void WriteNew() => Array.ForEach([.. waiting.Keys.Where(kind => !shown.Contains(kind))], Write);

    public void Flush() => Array.ForEach([.. waiting.Keys], Write);

    private void Write(string kind)
    {
        waiting.Remove(kind, out List<VbDcmmException>? faults);
        ErrorRecord[] records = [.. faults!.Select(fault => new ErrorRecord(fault, fault.ErrorId, ErrorCategory.InvalidData, fault.Subject))];
        string more = shown.Add(kind) ? "" : " more";
        if (records.Length <= MostListed)
        {
            Array.ForEach(records, show);
            return;
        }

        records[0].ErrorDetails = new(Invariant($"{records.Length}{more} like this (-Verbose lists them): {records[0].Exception.Message}"));
        show(records[0]);
        Array.ForEach(records[1..], keep);
    }
}

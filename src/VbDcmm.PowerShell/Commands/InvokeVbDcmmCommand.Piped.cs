using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.PowerShell.Commands;

// What the parameters mean for objects that have been through some stages already.
public sealed partial class InvokeVbDcmmCommand
{
    private static readonly string[] OfImport = [nameof(FrameTime), nameof(Condition)];
    private static readonly string[] OfFilter = [nameof(LevelCount), nameof(Level), nameof(Exposure), nameof(UseIdealized)];
    private static readonly string[] OfEvidence = [nameof(MaxStateCount), nameof(MinStateCount), nameof(Restarts), nameof(StayPrior), nameof(Decoder)];

    private readonly HashSet<string> said = [];

    /// <summary>Gives a piped trace the frame time and condition, and names the parameters that come too late for a later stage's result.</summary>
    private object TakePiped(object item)
    {
        if (item is TimeTrace trace)
        {
            if (trace.FrameTime is { } own && FrameTime is { } given && Math.Abs(given - own) > 1e-6 * own)
            {
                SayOnce(Invariant($"A piped trace has {own} s a frame, but -FrameTime {given} is used."));
            }

            return trace with { FrameTime = FrameTime ?? trace.FrameTime, Condition = string.IsNullOrEmpty(Condition) ? trace.Condition : Condition };
        }

        string[] late = item switch
        {
            FilteredTrace or DcmmFit or EnsembleFit when Ensemble => OfImport,
            FilteredTrace => [.. OfImport, .. OfFilter],
            DcmmFit or EnsembleFit => [.. OfImport, .. OfFilter, .. OfEvidence],
            _ => [],
        };
        foreach (string name in late.Where(IsBound))
        {
            SayOnce($"-{name} has no effect on results that are piped in: they are used as they are. Pipe in the traces, or give it to the earlier command.");
        }

        return item;
    }

    private void SayOnce(string warning)
    {
        if (said.Add(warning))
        {
            WriteWarning(warning);
        }
    }
}

using VbDcmm.Analysis;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.PowerShell.Commands;

// What the parameters mean for objects that have been through some stages already.
public sealed partial class InvokeVbDcmmCommand
{
    private static readonly string[] OfRawTraces =
    [
        nameof(FrameTime), nameof(Condition), nameof(Replicate), nameof(Variable), nameof(SelectionPath), nameof(Clean), nameof(TrimBleach),
        nameof(MaskBlink), nameof(Background), nameof(AutoBackground), nameof(AutoCorrect), nameof(DirectExcitation), nameof(Leakage),
        nameof(Gamma), nameof(Start), nameof(End),
    ];

    private static readonly string[] OfFilter =
        [nameof(LevelCount), nameof(Level), nameof(Exposure), nameof(NoiseModel), nameof(Baseline), nameof(Hum), nameof(UseIdealized)];

    private static readonly string[] OfEvidence =
        [nameof(MaxStateCount), nameof(MinStateCount), nameof(Restarts), nameof(StayPrior), nameof(MaxIterations), nameof(Decoder)];

    private readonly HashSet<string> said = [];

    /// <summary>Gives a piped trace what the import would have, and names the parameters that come too late for a later stage's result.</summary>
    private object TakePiped(object item)
    {
        if (item is TimeTrace trace)
        {
            if (trace.FrameTime is { } own && FrameTime is { } given && Math.Abs(given - own) > 1e-6 * own)
            {
                SayOnce(Invariant($"A piped trace has {own} s a frame, but -FrameTime {given} is used."));
            }

            return trace with
            {
                FrameTime = FrameTime ?? trace.FrameTime,
                Condition = string.IsNullOrEmpty(Condition) ? trace.Condition : Condition,
                Replicate = string.IsNullOrEmpty(Replicate) ? trace.Replicate : Replicate,
                Variables = Variable is null ? trace.Variables : import.Variables,
            };
        }

        string[] late = item switch
        {
            // A merge needs its shards' parameters, for the ensemble.
            DcmmFit when Route == AnalysisRoute.Both && Stages.OriginOf(item) is { IsMerged: true } => OfRawTraces,
            FilteredTrace or DcmmFit or EnsembleFit when Route == AnalysisRoute.Ensemble => OfRawTraces,
            FilteredTrace => [.. OfRawTraces, .. OfFilter],
            DcmmFit or EnsembleFit => [.. OfRawTraces, .. OfFilter, .. OfEvidence],
            _ => [],
        };
        foreach (string name in late.Where(IsBound))
        {
            bool reachesEnsemble = Route == AnalysisRoute.Both && item is not EnsembleFit
                && !OfRawTraces.Contains(name) && name is not (nameof(Restarts) or nameof(UseIdealized));
            SayOnce($"-{name} {(reachesEnsemble ? "acts on the ensemble, but " : "")}has no effect on results that are piped in: "
                + "they are used as they are. Pipe in the traces, or give it to the earlier command.");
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

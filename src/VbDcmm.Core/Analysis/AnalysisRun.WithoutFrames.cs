using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// Recordings that have no frames for the two stages. Each condition gets an ensemble alone.
internal sealed partial class AnalysisRun
{
    private readonly EnsembleInput withoutFrames = new();

    private void GatherDwells(DwellList list)
    {
        RunOutput results = Open(null);
        ImportOptions given = settings.Import;
        list = list with
        {
            Condition = string.IsNullOrEmpty(given.Condition) ? list.Condition : given.Condition,
            Replicate = string.IsNullOrEmpty(given.Replicate) ? list.Replicate : given.Replicate,
            Variables = given.Variables.IsEmpty ? list.Variables : given.Variables,
        };
        withoutFrames.Add([list]);
        list.Warnings.ToList().ForEach(warning => results.Warn($"{list.Name}: {warning}"));
    }

    private void FitWithoutFrames()
    {
        if (withoutFrames.Recordings.Count > 0 && (settings.PreparesInput || settings.Import.FrameTime is not null))
        {
            Note("-FrameTime, cleaning, corrections and selection have no effect on photons or dwell lists. Pipe photons in through Find-PhotonBurst.");
        }

        foreach (IRecording[] condition in withoutFrames.Conditions)
        {
            int[] counts = LevelRange.AskedBy(settings.Filter)?.Counts ?? [.. withoutFrames.LevelCountsOf(condition)];
            FitCondition(condition, settings.Ensemble with { LevelCount = counts });
        }
    }

    private void FitCondition(IRecording[] condition, EnsembleSettings chosen)
    {
        string name = EnsembleFit.NameOf(condition[0].Condition);
        ulong key = ResultCodec.Key(condition) ^ (new FieldWriter(fields => fields.PutSettings("settings", chosen)).Hash() << 1);
        listener.Announce(name);
        try
        {
            EnsembleFit? finished = journal.Find<EnsembleFit>(key, _ => true)?.Item;
            resumedCount += finished?.TraceCount ?? 0;
            Record(finished ?? EnsembleAnalysis.Run(condition, chosen, settings.Threads, Show, cancellation: cancellation), key);
        }
        catch (VbDcmmException fault)
        {
            Fail(fault, null);
        }

        void Show(string status) => listener.Show($"{name}: {status}");
    }
}

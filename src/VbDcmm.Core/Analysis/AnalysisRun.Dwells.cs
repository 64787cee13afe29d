using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// Dwell lists in the whole job. Like photons, they have no frames for the two stages.
internal sealed partial class AnalysisRun
{
    private readonly DwellInput dwells = new();

    private void GatherDwells(DwellList list)
    {
        RunOutput results = Open(null);
        ImportOptions given = settings.Import;
        list = list with
        {
            Condition = string.IsNullOrEmpty(given.Condition) ? list.Condition : given.Condition,
            Variables = given.Variables.IsEmpty ? list.Variables : given.Variables,
        };
        dwells.Add([list]);
        list.Warnings.ToList().ForEach(warning => results.Warn($"{list.Name}: {warning}"));
    }

    private void FitDwells()
    {
        if (!dwells.IsEmpty && (settings.PreparesInput || settings.Import.FrameTime is not null))
        {
            const string Unused = "-FrameTime, cleaning, corrections and selection have no effect on dwell lists.";
            listener.Warn(Unused);
            output!.Warn(Unused);
        }

        FitWithoutFrames(dwells.Conditions, settings.Ensemble);
    }
}

using VbDcmm.Formats;
using VbDcmm.Formats.Photons;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Photons;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// Photons in the whole job. They have no frames for the two stages, so each condition gets an ensemble alone.
internal sealed partial class AnalysisRun
{
    private readonly List<PhotonStream> molecules = [];

    /// <summary>If not, a photon file is listed as an error, like any other that holds no traces.</summary>
    private bool TakesPhotons => settings.Route != AnalysisRoute.TwoStage && split is null;

    private void AddPhotonFile(TraceFile file)
    {
        FilePhotons read = PhotonFiles.Read(file, new(), cancellation);
        Warn(read.Streams);
        foreach (object item in read.Fault is null ? read.Streams : (IEnumerable<object>)[read.Fault])
        {
            Queue(item, piped: false);
        }
    }

    private void GatherPhotons(object input)
    {
        RunOutput results = Open(null);
        var stages = new Stages(cancellation);
        ImportOptions given = settings.Import;
        try
        {
            molecules.AddRange(stages.Molecules(input).Select(molecule => molecule with
            {
                Condition = string.IsNullOrEmpty(given.Condition) ? molecule.Condition : given.Condition,
                Replicate = string.IsNullOrEmpty(given.Replicate) ? molecule.Replicate : given.Replicate,
                Variables = given.Variables.IsEmpty ? molecule.Variables : given.Variables,
            }));
        }
        catch (VbDcmmException fault)
        {
            Fail(fault, null);
        }

        Warn(stages.Made);
        foreach (IAnalysisResult said in stages.Made.Prepend(Stages.Photons(input)))
        {
            said.Warnings.ToList().ForEach(warning => results.Warn($"{said.Name}: {warning}"));
        }
    }

    private void FitPhotons()
    {
        if (molecules.Count > 0 && (settings.PreparesInput || settings.Import.FrameTime is not null))
        {
            const string Unused =
                "-FrameTime, cleaning, corrections and selection have no effect on photons. Pipe them in through Find-PhotonBurst.";
            listener.Warn(Unused);
            output!.Warn(Unused);
        }

        EnsembleSettings chosen = settings.Ensemble with
        {
            LevelCount = LevelRange.AskedBy(settings.Filter)?.Counts ?? [.. PhotonMeasurement.UsualLevelCounts],
        };
        FitWithoutFrames(ConditionLabels.Apply(molecules).GroupBy(molecule => molecule.Condition), chosen);
    }

    private void FitWithoutFrames(IEnumerable<IGrouping<string?, IRecording>> conditions, EnsembleSettings chosen)
    {
        foreach (IGrouping<string?, IRecording> condition in conditions)
        {
            string name = EnsembleFit.NameOf(condition.Key);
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
}

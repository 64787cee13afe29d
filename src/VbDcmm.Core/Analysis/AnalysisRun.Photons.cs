using System.Runtime.InteropServices;
using VbDcmm.Formats;
using VbDcmm.Formats.Photons;
using VbDcmm.Formats.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

// Photons in the whole job. A shard reads its recordings and saves their molecules, and the merge fits them.
internal sealed partial class AnalysisRun
{
    /// <summary>If not, a photon file is listed as an error, like any other that holds no traces.</summary>
    private bool TakesPhotons => settings.Route != AnalysisRoute.TwoStage;

    private void AddPhotonFile(SharedFile file)
    {
        TraceOrigin? place = SharesFiles ? split!.DealWhole(file) : split?.Deal(file.File.Name, []);
        if (split is not null && place is null)
        {
            return;
        }

        FilePhotons read = PhotonFiles.Read(file.File, new(), cancellation);
        Warn(read.Streams);
        if (read.Fault is not null)
        {
            Fit(read.Fault, place, piped: false);
        }

        read.Streams.ToList().ForEach(stream => GatherPhotons(stream, place));
    }

    private void AddPhotons(object input)
    {
        PhotonStream stream = Stages.Photons(input);
        TraceOrigin? place = split?.Deal(stream.Name, MemoryMarshal.AsBytes(stream.Ticks.Span));
        if (split is null || place is not null)
        {
            GatherPhotons(input, place);
        }
    }

    /// <param name="input">A recording or a molecule.</param>
    /// <param name="place">Its place in the whole input, if this is a shard.</param>
    private void GatherPhotons(object input, TraceOrigin? place)
    {
        RunOutput results = Open(place?.Shard);
        PhotonStream[] found;
        try
        {
            found = Molecules(input);
        }
        catch (VbDcmmException fault)
        {
            Fit(fault, place, piped: false);
            return;
        }

        if (place is null)
        {
            withoutFrames.Add(found);
            found[0].Warnings.ToList().ForEach(warning => results.Warn($"{Path.GetFileName(found[0].Source) ?? found[0].Name}: {warning}"));
            return;
        }

        // Records must keep the order of the input, and traces may still be on their way.
        fitting.Finish();
        Array.ForEach(found, molecule => journal.Add(ResultCodec.Encode(molecule), place, molecule.Name));
        results.AddUnfitted(found.Length);
    }

    /// <summary>With the run's labels. The first carries all that was said on the way, so that it reaches the report of a merge.</summary>
    private PhotonStream[] Molecules(object input)
    {
        var stages = new Stages(cancellation);
        ImportOptions given = settings.Import;
        PhotonStream[] found = [.. stages.Molecules(input).Select(molecule => molecule with
        {
            Condition = string.IsNullOrEmpty(given.Condition) ? molecule.Condition : given.Condition,
            Replicate = string.IsNullOrEmpty(given.Replicate) ? molecule.Replicate : given.Replicate,
            Variables = given.Variables.IsEmpty ? molecule.Variables : given.Variables,
        })];
        Warn(stages.Made);
        found[0] = found[0] with { Warnings = new([.. stages.Made.Prepend(Stages.Photons(input)).SelectMany(said => said.Warnings).Distinct()]) };
        return found;
    }
}

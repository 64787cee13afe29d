using VbDcmm.Markov;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Formats.Results;

/// <summary>A fit is stored with all its Models, which share one level path unless they were fitted jointly with it.</summary>
internal static class FitFields
{
    public static void Write(FieldWriter fields, DcmmFit fit)
    {
        DcmmFit[] models = [.. fit.Models.Select(model => model.ModelSize == fit.ModelSize ? fit : model)];
        fields
            .Put("filtered", () => FilteredFields.Write(fields, fit.Filtered))
            .Put("chosen", Array.IndexOf(models, fit))
            .PutEach("models", models, (_, model) => WriteModel(fields, model, fit.Filtered));
    }

    public static DcmmFit Read(FieldReader fields)
    {
        FilteredTrace filtered = FilteredFields.Read(fields.Get<FieldReader>("filtered"));
        return ModelFamily.Link(fields.Get<FieldReader[]>("models").Select(model => ReadModel(model, filtered)))[fields.Get<int>("chosen")];
    }

    private static void WriteModel(FieldWriter fields, DcmmFit fit, FilteredTrace shared) => fields
        .Put("filtered", ReferenceEquals(fit.Filtered, shared) ? null : () => FilteredFields.WritePath(fields, fit.Filtered))
        .PutSettings("settings", fit.Settings)
        .Put("prior", fit.Prior).Put("posterior", fit.Posterior).Put("statePath", fit.StatePath).Put("stateProbability", fit.StateProbability)
        .Put("stateCount", fit.StateCount).Put("switchCount", fit.SwitchCount).Put("occupancy", fit.Occupancy)
        .Put("bound", fit.Bound).Put("f", fit.F).Put("evidence", fit.Evidence).Put("evidenceGain", fit.EvidenceGain)
        .Put("dConf", fit.DConf).Put("dInt", fit.DInt).Put("overlap", fit.Overlap).Put(fit.Kinetics)
        .Put("stopReason", fit.StopReason).Put("warnings", fit.Warnings);

    private static DcmmFit ReadModel(FieldReader fields, FilteredTrace filtered)
    {
        filtered = fields.Maybe<FieldReader>("filtered") is { } own ? FilteredFields.ReadPath(own, filtered.Trace) : filtered;
        ChainTable prior = fields.Get<ChainTable>("prior"), posterior = fields.Get<ChainTable>("posterior");
        FieldReader.Require(
            prior.StateCount == posterior.StateCount && prior.LevelCount == filtered.LevelCount && posterior.LevelCount == filtered.LevelCount,
                "a model does not fit its levels");
        return new(filtered, prior, posterior, TraceFields.Path(fields, "statePath", filtered.Trace.FrameCount, posterior.StateCount))
        {
            Settings = fields.Settings<EvidenceSettings>("settings"),
            StateProbability = fields.Maybe<float[]>("stateProbability"),
            Kinetics = KineticFields.Read(fields, posterior.StateCount, posterior.LevelCount, moleculeCount: 1),
            StateCount = fields.Get<int>("stateCount"),
            SwitchCount = fields.Get<int>("switchCount"),
            Occupancy = fields.List<double>("occupancy"),
            Bound = fields.Get<double>("bound"),
            F = fields.Get<double>("f"),
            Evidence = fields.Get<double>("evidence"),
            EvidenceGain = fields.Maybe<double?>("evidenceGain"),
            DConf = fields.Maybe<double?>("dConf"),
            DInt = fields.Maybe<double?>("dInt"),
            Overlap = fields.Maybe<double?>("overlap"),
            StopReason = fields.Get<StopReason>("stopReason"),
            Warnings = fields.List<string>("warnings"),
        };
    }
}

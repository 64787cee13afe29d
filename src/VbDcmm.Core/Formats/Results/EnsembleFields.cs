using VbDcmm.Ensemble;
using VbDcmm.Filtering;
using VbDcmm.Markov;

namespace VbDcmm.Formats.Results;

internal static class EnsembleFields
{
    public static void Write(FieldWriter fields, EnsembleFit fit) => fields
        .PutSettings("settings", fit.Settings)
        .Put("verdict", fit.Verdict).Put("summary", fit.Summary)
        .Put("levels", fit.Levels).Put("widths", fit.Widths).Put("levelSpread", fit.LevelSpread)
        .Put("occupancy", fit.Occupancy).Put("rateSpread", fit.RateSpread)
        .Put("evidence", fit.Evidence).Put("evidenceGain", fit.EvidenceGain)
        .Put("exposure", fit.Exposure).Put("switching", fit.Switching).Put("rateModel", fit.RateModel)
        .Put("stopReason", fit.StopReason).Put("warnings", fit.Warnings)
        .Put("transitions", fit.Kinetics.Transitions).Put("transitionWeights", fit.Kinetics.TransitionWeights)
        .Put("switches", fit.Kinetics.Switches).Put("switchWeights", fit.Kinetics.SwitchWeights).Put("shares", fit.Kinetics.Shares)
        .PutEach("models", fit.Models, WriteModel)
        .PutEach("fits", fit.Fits, FitFields.Write);

    public static EnsembleFit Read(FieldReader fields)
    {
        int k = fields.Get<double[]>("occupancy").Length, n = fields.Get<double[]>("levels").Length;
        var kinetics = new EnsembleKinetics(
            Sized("transitions", k * n * n), Sized("switches", n * k * k), Sized("transitionWeights", k * n * n), Sized("switchWeights", n * k * k), Sized("shares", k * n));
        var fit = new EnsembleFit(kinetics, [.. fields.Get<FieldReader[]>("fits").Select(FitFields.Read)])
        {
            Settings = fields.Settings<EnsembleSettings>("settings"),
            Verdict = fields.Get<DisorderVerdict>("verdict"),
            Summary = fields.Get<string>("summary"),
            Levels = fields.List<double>("levels"),
            Widths = new(Sized("widths", n)),
            LevelSpread = new(Sized("levelSpread", n)),
            Occupancy = fields.List<double>("occupancy"),
            RateSpread = fields.List<double>("rateSpread"),
            Evidence = fields.Get<double>("evidence"),
            EvidenceGain = fields.Maybe<double?>("evidenceGain"),
            Exposure = fields.Get<Exposure>("exposure"),
            Switching = fields.Get<SwitchingModel>("switching"),
            RateModel = fields.Get<RateModel>("rateModel"),
            StopReason = fields.Get<StopReason>("stopReason"),
            Models = new([.. fields.Get<FieldReader[]>("models").Select(ReadModel)], "models"),
            Warnings = fields.List<string>("warnings"),
        };
        FieldReader.Require(fit.Fits.Count > 0, "an ensemble has no traces");
        return fit;

        double[] Sized(string name, int length) =>
            fields.Get<double[]>(name) is var values && values.Length == length ? values : throw new InvalidDataException($"the {name} have the wrong size");
    }

    private static void WriteModel(FieldWriter fields, EnsembleModel model) => fields
        .Put("condition", model.Condition).Put("stateCount", model.StateCount).Put("levelCount", model.LevelCount)
        .Put("exposure", model.Exposure).Put("switching", model.Switching).Put("rateModel", model.RateModel)
        .Put("evidence", model.Evidence).Put("chosen", model.Chosen).Put("passedOver", model.PassedOver).Put("stopReason", model.StopReason);

    private static EnsembleModel ReadModel(FieldReader fields) => new()
    {
        Condition = fields.Maybe<string>("condition"),
        StateCount = fields.Get<int>("stateCount"),
        LevelCount = fields.Get<int>("levelCount"),
        Exposure = fields.Get<Exposure>("exposure"),
        Switching = fields.Get<SwitchingModel>("switching"),
        RateModel = fields.Get<RateModel>("rateModel"),
        Evidence = fields.Get<double>("evidence"),
        Chosen = fields.Get<bool>("chosen"),
        PassedOver = fields.Maybe<string>("passedOver"),
        StopReason = fields.Get<StopReason>("stopReason"),
    };
}

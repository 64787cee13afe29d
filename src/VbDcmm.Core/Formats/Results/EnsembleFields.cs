using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.Formats.Results;

internal static class EnsembleFields
{
    public static void Write(FieldWriter fields, EnsembleFit fit) => fields
        .PutSettings("settings", fit.Settings)
        .Put("frameTime", fit.FrameTime).Put("verdict", fit.Verdict).Put("summary", fit.Summary)
        .Put("levels", fit.Levels).Put("widths", fit.Widths).Put("levelSpread", fit.LevelSpread)
        .Put("secondAcceptorShares", fit.SecondAcceptorShares).Put("brightness", fit.Brightness)
        .Put("occupancy", fit.Occupancy).Put("rateSpread", fit.RateSpread)
        .Put("evidence", fit.Evidence).Put("evidenceGain", fit.EvidenceGain)
        .Put("exposure", fit.Exposure).Put("switching", fit.Switching).Put("rateModel", fit.RateModel)
        .Put("stopReason", fit.StopReason).Put("warnings", fit.Warnings)
        .Put("reason", fit.Reason).Put("stateCountSupport", fit.StateCountSupport).Put("slowState", fit.SlowState)
        .Put("continuumGain", fit.ContinuumGain).Put("continuumSpread", fit.ContinuumSpread).Put("continuumTime", fit.ContinuumTime)
        .Put("noiseModel", fit.NoiseModel).Put("baseline", fit.Baseline).Put("hum", fit.Hum)
        .Put("resolution", fit.Resolution).Put("overallSpread", fit.OverallSpread).Put("statesInHalf", fit.StatesInHalf).Put("capped", fit.IsCapped)
        .Put("scatterBound", fit.ScatterIsBound).Put("shutLevel", fit.ShutLevel)
        .Put(fit.Kinetics).Put(fit.Overall, "overall").Put(fit.WholeModel, "wholeModel")
        .Put("peaks", fit.Histograms?.Peaks).PutEach("histograms", fit.Histograms?.Histograms ?? [], WriteHistogram)
        .PutEach("checks", fit.Checks, CheckFields.Write)
        .PutEach("models", fit.Models, WriteModel)
        .PutEach("fits", fit.Fits, FitFields.Write)
        .PutBursts(fit.Bursts)
        .PutEach("molecules", fit.Molecules, MoleculeFields.Write);

    public static EnsembleFit Read(FieldReader fields)
    {
        int k = fields.Get<double[]>("occupancy").Length, n = fields.Get<double[]>("levels").Length;
        DcmmFit[] fits = [.. fields.Get<FieldReader[]>("fits").Select(FitFields.Read)];
        PhotonFit[] bursts = PhotonFields.Bursts(fields, k, n);
        IMember[] members = [.. fits, .. bursts, .. fields.List<FieldReader>("molecules").Select(own => MoleculeFields.Read(own, k, n))];
        int moleculeCount = members.Length;
        FieldReader.Require(moleculeCount > 0, "an ensemble has no traces");
        double? frameTime = fields.Maybe<double?>("frameTime") ?? FrameTimeOf(fits, bursts);
        SwitchingModel switching = fields.Get<SwitchingModel>("switching");
        KineticTable kinetics = KineticFields.Read(fields, k, n, moleculeCount)
            ?? FormatOneKinetics.Read(fields, k, n, frameTime ?? 1, byLevel: switching == SwitchingModel.ByLevel);
        KineticTable? overall = KineticFields.Read(fields, stateCount: 1, n, moleculeCount, "overall");
        int? shutLevel = fields.Maybe<int?>("shutLevel");
        FieldReader.Require(shutLevel is null || (shutLevel >= 1 && shutLevel <= n), "the shut level is none of the levels");
        int[] slowState = fields.Maybe<int[]>("slowState") ?? [.. Enumerable.Range(1, k)];
        return new(kinetics, members)
        {
            FrameTime = frameTime,
            Settings = fields.Settings<EnsembleSettings>("settings"),
            Verdict = fields.Get<DisorderVerdict>("verdict"),
            SavedSummary = overall is null ? fields.Get<string>("summary") : null,
            Overall = overall,
            WholeModel = KineticFields.Read(fields, slowState.Length, n, moleculeCount, "wholeModel"),
            Resolution = fields.Maybe<double?>("resolution"),
            ShutLevel = shutLevel,
            OverallSpread = fields.Maybe<double?>("overallSpread") ?? 0,
            StatesInHalf = fields.Maybe<int?>("statesInHalf"),
            ScatterIsBound = fields.Maybe<bool?>("scatterBound") ?? false,
            IsCapped = fields.Maybe<bool?>("capped") ?? false,
            Histograms = fields.Maybe<double[]>("peaks") is { } peaks ? new([.. fields.Get<FieldReader[]>("histograms").Select(ReadHistogram)], peaks) : null,
            Levels = fields.List<double>("levels"),
            SecondAcceptorShares = fields.List<double>("secondAcceptorShares"),
            Brightness = fields.List<double>("brightness"),
            Widths = new(fields.Sized("widths", n)),
            LevelSpread = new(fields.Sized("levelSpread", n)),
            Occupancy = fields.List<double>("occupancy"),
            RateSpread = fields.List<double>("rateSpread"),
            Evidence = fields.Get<double>("evidence"),
            EvidenceGain = fields.Maybe<double?>("evidenceGain"),
            Exposure = fields.Get<Exposure>("exposure"),
            Switching = switching,
            RateModel = fields.Get<RateModel>("rateModel"),
            StopReason = fields.Get<StopReason>("stopReason"),
            Models = new([.. fields.Get<FieldReader[]>("models").Select(ReadModel)], "models"),
            Warnings = fields.List<string>("warnings"),
            Checks = CheckFields.ReadAll(fields),
            Reason = fields.Maybe<string>("reason"),
            StateCountSupport = fields.Maybe<double?>("stateCountSupport"),
            SlowState = new(slowState),
            ContinuumGain = fields.Maybe<double?>("continuumGain"),
            ContinuumSpread = fields.Maybe<double?>("continuumSpread"),
            ContinuumTime = fields.Maybe<double?>("continuumTime"),
            NoiseModel = fields.Maybe<NoiseModel?>("noiseModel") ?? (fits.Length > 0 ? NoiseModel.White : null),
            Baseline = fields.Maybe<BaselineModel?>("baseline") ?? BaselineModel.Fixed,
            Hum = fields.Maybe<double?>("hum") ?? 0,
        };
    }

    /// <summary>Formats 1 and 2 do not hold it: the median frame time, or the mean gap between photons.</summary>
    private static double? FrameTimeOf(DcmmFit[] fits, PhotonFit[] bursts)
    {
        if (bursts is not [{ Stream.TickTime: not null }, ..])
        {
            return fits.Select(fit => fit.Filtered.Trace.FrameTime).Order().ElementAtOrDefault(fits.Length / 2);
        }

        long gaps = bursts.Sum(burst => Math.Max(0, burst.Stream.DonorCount + burst.Stream.AcceptorCount - 1L));
        return bursts.Select(burst => burst.Stream.Duration).Order().Sum() / gaps;
    }

    private static void WriteModel(FieldWriter fields, EnsembleModel model) => fields
        .Put("condition", model.Condition).Put("stateCount", model.StateCount).Put("levelCount", model.LevelCount)
        .Put("exposure", model.Exposure).Put("switching", model.Switching).Put("rateModel", model.RateModel)
        .Put("evidence", model.Evidence).Put("chosen", model.Chosen).Put("passedOver", model.PassedOver).Put("stopReason", model.StopReason)
        .Put("startsAtEquilibrium", model.StartsAtEquilibrium).Put("subStateCount", model.SubStateCount);

    private static void WriteHistogram(FieldWriter fields, LevelHistogram histogram) =>
        fields.Put("frames", histogram.Frames).Put("first", histogram.First).Put("step", histogram.Step).Put("densities", histogram.Densities);

    private static LevelHistogram ReadHistogram(FieldReader fields) =>
        new(fields.Get<int>("frames"), fields.Get<double>("first"), fields.Get<double>("step"), fields.Get<float[]>("densities"));

    private static EnsembleModel ReadModel(FieldReader fields) => new()
    {
        Condition = fields.Maybe<string>("condition"),
        StateCount = fields.Get<int>("stateCount"),
        SubStateCount = fields.Maybe<int?>("subStateCount") ?? fields.Get<int>("stateCount"),
        LevelCount = fields.Get<int>("levelCount"),
        Exposure = fields.Get<Exposure>("exposure"),
        Switching = fields.Get<SwitchingModel>("switching"),
        RateModel = fields.Get<RateModel>("rateModel"),
        Evidence = fields.Get<double>("evidence"),
        Chosen = fields.Get<bool>("chosen"),
        StartsAtEquilibrium = fields.Maybe<bool?>("startsAtEquilibrium") ?? false,
        PassedOver = fields.Maybe<string>("passedOver"),
        StopReason = fields.Get<StopReason>("stopReason"),
    };
}

using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>A scheme's fit, with its dwell lists, or its traces and their paths.</summary>
internal static class SchemeFitFields
{
    public static void Write(FieldWriter fields, SchemeFit fit) => fields
        .Put("scheme", () => SchemeFields.Write(fields, fit.Scheme))
        .Put("values", fit.Estimate.Values).Put("covariance", fit.Estimate.Covariance).Put("fromPrior", fit.Estimate.FromPrior)
        .Put("influences", new FrameSeries([.. fit.Influences.SelectMany(row => row)]))
        .Put("unseen", new FrameSeries([.. fit.Estimate.Unseen.Select(place => (double)place)]))
        .PutEach("scatter", new[] { fit.Estimate.Scatter }.OfType<SchemeScatter>(), WriteScatter)
        .Put("rank", fit.Rank).Put("logLikelihood", fit.LogLikelihood).Put("evidence", fit.Evidence).Put("evidenceGap", fit.EvidenceGap)
        .Put("tied", fit.Tied).Put("tiesWith", fit.TiesWith)
        .Put("levels", fit.Levels).Put("widths", fit.Widths).Put("unit", fit.Unit).Put("recordingCount", fit.RecordingCount)
        .Put("secondAcceptorShares", fit.SecondAcceptorShares).Put("brightness", fit.Brightness)
        .Put("noiseModel", fit.NoiseModel).Put("baseline", fit.Baseline).Put("hum", fit.Hum).Put("exposure", fit.Exposure)
        .Put("channelCount", fit.ChannelCount).Put("stride", fit.Stride).Put("resolution", fit.Resolution)
        .Put("firstNode", fit.FirstNode).Put("seed", fit.Seed).Put("stopReason", fit.StopReason).Put("iterations", fit.Iterations)
        .Put("warnings", fit.Warnings).PutEach("checks", fit.Checks, CheckFields.Write)
        .PutEach("conditions", fit.Conditions, (each, condition) => each.Put("name", condition.Name).PutVariables(condition.Variables))
        .PutEach("points", fit.Points, WritePoint)
        .PutEach("dwellLists", fit.Recordings.OfType<DwellList>(), DwellListFields.Write)
        .PutEach("paths", fit.Decode?.Invoke(new(1)) ?? [], WritePath);

    public static SchemeFit Read(FieldReader fields)
    {
        KineticScheme scheme = SchemeFields.Read(fields.Get<FieldReader>("scheme"));
        var estimate = new SchemeEstimate(
            fields.Get<double[]>("values"), fields.Get<double[]>("covariance"), fields.Get<double[]>("fromPrior"));
        FrameSeries influences = fields.Get<FrameSeries>("influences");
        int count = scheme.Parameters.Count;
        FieldReader.Require(
            estimate.Values.Length == count && estimate.Covariance.Length == count * count && estimate.FromPrior.Length == count * count
                && (influences.Count == 0 || influences.Count == (long)count * fields.Get<int>("recordingCount")),
            "the values do not fit their scheme");
        double[][] eachInfluence = [.. influences.Chunk(Math.Max(1, count))];
        estimate = estimate with
        {
            Unseen = [.. fields.Maybe<FrameSeries>("unseen")?.Select(place => (int)place) ?? []],
            Scatter = fields.Maybe<FieldReader[]>("scatter") is [var scatter] ? ReadScatter(scatter, eachInfluence, count) : null,
        };
        FieldReader.Require(estimate.Unseen.All(place => place >= 0 && place < count), "an unseen rate is not in its scheme");
        int channelCount = fields.Maybe<int?>("channelCount") ?? 1;
        NodePath[] paths = [.. fields.List<FieldReader>("paths").Select(path => ReadPath(path, scheme, channelCount))];
        var fit = new SchemeFit(scheme, estimate)
        {
            Influences = eachInfluence,
            Rank = fields.Get<int>("rank"),
            LogLikelihood = fields.Get<double>("logLikelihood"),
            Evidence = fields.Get<double>("evidence"),
            EvidenceGap = fields.Get<double>("evidenceGap"),
            Tied = fields.Get<bool>("tied"),
            TiesWith = fields.List<string>("tiesWith"),
            Levels = fields.List<double>("levels"),
            SecondAcceptorShares = fields.List<double>("secondAcceptorShares"),
            Brightness = fields.List<double>("brightness"),
            Widths = fields.List<double>("widths"),
            Unit = fields.Get<string>("unit"),
            RecordingCount = fields.Get<int>("recordingCount"),
            NoiseModel = fields.Maybe<NoiseModel?>("noiseModel"),
            Baseline = fields.Maybe<BaselineModel?>("baseline"),
            Hum = fields.Maybe<double?>("hum"),
            Exposure = fields.Maybe<Exposure?>("exposure"),
            Resolution = fields.Maybe<double?>("resolution"),
            ChannelCount = channelCount,
            Stride = fields.Get<int>("stride"),
            FirstNode = fields.Get<FirstNode>("firstNode"),
            Seed = fields.Get<int>("seed"),
            StopReason = fields.Get<StopReason>("stopReason"),
            Iterations = fields.Get<int>("iterations"),
            Warnings = fields.List<string>("warnings"),
            Checks = CheckFields.ReadAll(fields),
            Conditions = [.. fields.List<FieldReader>("conditions")
                .Select(each => new SchemeCondition(each.Maybe<string>("name"), TraceFields.Variables(each)))],
            Points = [.. fields.List<FieldReader>("points").Select(ReadPoint)],
            Recordings =
                [.. fields.List<FieldReader>("dwellLists").Select(DwellListFields.Read), .. paths.Select(path => path.Filtered.Trace)],
            Decode = paths.Length == 0 ? null : _ => paths,
        };
        Array.ForEach(fit.Conditions, condition => scheme.RequireVariables(condition.Variables, scheme.Name));
        Array.ForEach(fit.Points, point => scheme.RequireVariables(point.Variables, scheme.Name));
        return fit;
    }

    private static void WritePoint(FieldWriter fields, ConditionPoint point) => fields
        .Put("from", point.From).Put("to", point.To)
        .Put("value", point.Estimate.Value).Put("lower", point.Estimate.Lower).Put("upper", point.Estimate.Upper)
        .PutVariables(point.Variables);

    private static ConditionPoint ReadPoint(FieldReader fields) => new(
        TraceFields.Variables(fields),
        fields.Get<int>("from"),
        fields.Maybe<int?>("to"),
        new(fields.Get<double>("value"), fields.Get<double>("lower"), fields.Get<double>("upper")));

    private static void WriteScatter(FieldWriter fields, SchemeScatter scatter) => fields
        .Put("durations", new FrameSeries(scatter.Durations)).Put("conditionCount", scatter.ConditionCount)
        .PutEach("laws", scatter.Laws, (each, law) => each.Put("covariance", law.Covariance).Put("freedom", law.Freedom));

    private static SchemeScatter ReadScatter(FieldReader fields, double[][] influences, int count)
    {
        double[] durations = [.. fields.Get<FrameSeries>("durations")];
        LawScatter[] laws = [.. fields.List<FieldReader>("laws").Select(each => new LawScatter(each.Get<double[]>("covariance"), each.Get<double>("freedom")))];
        FieldReader.Require(
            durations.Length == influences.Length && laws.All(law => law.Covariance.Length == count * count && law.Freedom > 0),
            "the scatter does not fit its recordings");
        return new(influences, durations, fields.Maybe<int?>("conditionCount") ?? 1, laws);
    }

    private static void WritePath(FieldWriter fields, NodePath path) =>
        FilteredFields.Write(fields.Put("nodePath", path.Nodes).Put("nodeProbability", path.Chances), path.Filtered);

    private static NodePath ReadPath(FieldReader fields, KineticScheme scheme, int channelCount)
    {
        FilteredTrace filtered = FilteredFields.Read(fields);
        float[] chances = fields.Get<float[]>("nodeProbability");
        FieldReader.Require(
            chances.Length == filtered.Trace.FrameCount && filtered.LevelCount == SchemeSettings.LevelCountOf(scheme, channelCount),
            "a path does not fit its trace");
        int mostNodes = channelCount == 1 ? scheme.NodeCount : ChannelKinetics.NodeLimit;
        return new(filtered, TraceFields.Path(fields, "nodePath", chances.Length, mostNodes), chances);
    }
}

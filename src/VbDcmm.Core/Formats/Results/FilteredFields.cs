using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

internal static class FilteredFields
{
    public static void Write(FieldWriter fields, FilteredTrace filtered) =>
        WritePath(fields.Put("trace", () => TraceFields.Write(fields, filtered.Trace)), filtered);

    public static FilteredTrace Read(FieldReader fields) => ReadPath(fields, TraceFields.Read(fields.Get<FieldReader>("trace")));

    /// <summary>All but the trace.</summary>
    public static void WritePath(FieldWriter fields, FilteredTrace filtered) => fields
        .PutSettings("settings", filtered.Settings)
        .Put("levels", filtered.Levels).Put("widths", filtered.Widths).Put("levelPath", filtered.LevelPath)
        .Put("signalToNoise", filtered.SignalToNoise).Put("outlierCount", filtered.OutlierCount)
        .Put("noiseModel", filtered.NoiseModel).Put("baseline", filtered.Baseline).Put("hum", filtered.Hum).Put("drift", filtered.Drift)
        .Put("exposure", filtered.Exposure).Put("stopReason", filtered.StopReason).Put("warnings", filtered.Warnings);

    public static FilteredTrace ReadPath(FieldReader fields, TimeTrace trace)
    {
        double[] levels = fields.Get<double[]>("levels"), widths = fields.Get<double[]>("widths");
        FieldReader.Require(levels.Length > 0 && levels.Length == widths.Length, "levels and widths do not match");

        // Format 1 knew only white noise on fixed levels, and does not say so.
        bool wasWhite = fields.Has("exposure") && !fields.Get<FieldReader>("settings").Has("noiseModel");
        return new(trace, levels, widths, [.. TraceFields.Path(fields, "levelPath", trace.FrameCount, levels.Length).Span])
        {
            Settings = fields.Settings<FilterSettings>("settings"),
            SignalToNoise = fields.Maybe<double?>("signalToNoise"),
            OutlierCount = fields.Get<int>("outlierCount"),
            Exposure = fields.Maybe<Exposure?>("exposure"),
            NoiseModel = wasWhite ? NoiseModel.White : fields.Maybe<NoiseModel?>("noiseModel"),
            Baseline = wasWhite ? BaselineModel.Fixed : fields.Maybe<BaselineModel?>("baseline"),
            Hum = wasWhite ? 0 : fields.Maybe<double?>("hum"),
            Drift = fields.Maybe<float[]>("drift") is [_, _, ..] drift ? drift : null,
            StopReason = fields.Get<StopReason>("stopReason"),
            Warnings = fields.List<string>("warnings"),
        };
    }
}

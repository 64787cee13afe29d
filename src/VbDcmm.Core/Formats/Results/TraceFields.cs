using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

internal static class TraceFields
{
    public static void Write(FieldWriter fields, TimeTrace trace) => fields
        .Put("name", trace.Name).Put("condition", trace.Condition).Put("source", trace.Source)
        .Put("frameTime", trace.FrameTime).Put("firstFrame", trace.FirstFrame).Put("seed", trace.Seed)
        .Put("signal", trace.Signal).Put("donor", trace.Donor).Put("acceptor", trace.Acceptor)
        .Put("directAcceptor", trace.DirectAcceptor).Put("idealized", trace.Idealized)
        .Put("trueLevelPath", trace.TrueLevelPath).Put("trueStatePath", trace.TrueStatePath)
        .Put("signalUnit", trace.SignalUnit).Put("replicate", trace.Replicate).Put("label", trace.Label).Put("score", trace.Score)
        .PutVariables(trace.Variables)
        .Put("recordedFrames", trace.RecordedFrames == trace.FrameCount ? null : trace.RecordedFrames)
        .Put("placeInSource", trace.PlaceInSource == 0 ? null : trace.PlaceInSource)
        .Put("movieDoubts", trace.MovieDoubts.Count == 0 ? null : trace.MovieDoubts)
        .Put("edits", trace.Edits).Put("warnings", trace.Warnings);

    public static TimeTrace Read(FieldReader fields)
    {
        FrameSeries signal = fields.Get<FrameSeries>("signal");
        return new(fields.Get<string>("name"), signal)
        {
            Condition = fields.Maybe<string>("condition"),
            Source = fields.Maybe<string>("source"),
            SignalUnit = fields.Maybe<string>("signalUnit"),
            Replicate = fields.Maybe<string>("replicate"),
            Label = fields.Maybe<string>("label"),
            Score = fields.Maybe<double?>("score"),
            Variables = Variables(fields),
            FrameTime = TimeTrace.CheckFrameTime(fields.Maybe<double?>("frameTime")),
            FirstFrame = fields.Get<int>("firstFrame"),
            RecordedFrames = fields.Maybe<int?>("recordedFrames") ?? signal.Count,
            PlaceInSource = fields.Maybe<int?>("placeInSource") ?? 0,
            Seed = fields.Maybe<int?>("seed"),
            Donor = Series("donor"),
            Acceptor = Series("acceptor"),
            DirectAcceptor = Series("directAcceptor"),
            Idealized = Series("idealized"),
            TrueLevelPath = fields.Has("trueLevelPath") ? Path(fields, "trueLevelPath", signal.Count, byte.MaxValue) : null,
            TrueStatePath = fields.Has("trueStatePath") ? Path(fields, "trueStatePath", signal.Count, byte.MaxValue) : null,
            MovieDoubts = fields.Has("movieDoubts") ? fields.List<string>("movieDoubts") : ValueList<string>.Empty,
            Edits = fields.List<string>("edits"),
            Warnings = fields.List<string>("warnings"),
            Origin = new(),
        };

        FrameSeries? Series(string name)
        {
            FrameSeries? series = fields.Maybe<FrameSeries>(name);
            FieldReader.Require(series is null || series.Count == signal.Count, $"the {name} has the wrong length");
            return series;
        }
    }

    /// <summary>The trace without what the first release did not store, and so with the key that its fit has in a run of that release.</summary>
    public static TimeTrace AsFirstStored(TimeTrace trace) =>
        trace with { SignalUnit = null, Score = null, RecordedFrames = trace.FrameCount, PlaceInSource = 0, MovieDoubts = ValueList<string>.Empty };

    /// <summary>An empty set is left out.</summary>
    public static FieldWriter PutVariables(this FieldWriter fields, VariableSet variables) => variables.IsEmpty
        ? fields
        : fields.PutEach("variables", variables.Names, (pair, name) => pair.Put("name", name).Put("value", variables[name]));

    public static VariableSet Variables(FieldReader fields) => fields.Has("variables")
        ? new(fields.List<FieldReader>("variables").Select(pair => KeyValuePair.Create(pair.Get<string>("name"), pair.Get<double>("value"))))
        : VariableSet.Empty;

    /// <summary>The kernels index by a path's entries without checks, so they are checked here.</summary>
    public static FramePath Path(FieldReader fields, string name, int frameCount, int most)
    {
        FramePath path = fields.Get<FramePath>(name);
        bool fits = path.Count == frameCount && most <= byte.MaxValue && !path.Span.ContainsAnyExceptInRange((byte)0, (byte)most);
        FieldReader.Require(fits, $"the {name} does not fit its trace");
        return path;
    }
}

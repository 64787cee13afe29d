using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

internal static class DwellListFields
{
    public static void Write(FieldWriter fields, DwellList list) => WithBlur(fields, list.Blur)
        .Put("name", list.Name).Put("condition", list.Condition).Put("replicate", list.Replicate).Put("source", list.Source).PutVariables(list.Variables)
        .Put("deadTime", list.DeadTime).Put("criticalTime", list.CriticalTime).Put("burst", list.Burst)
        .Put("intervalCount", list.IntervalCount).Put("resolvedCount", list.ResolvedCount)
        .Put("durations", new FrameSeries([.. list.Durations])).Put("levels", new FramePath([.. list.Levels.Select(level => (byte)level)]))
        .PutEach("groups", list.Groups, (each, group) => each.Put("start", group.Start).Put("length", group.Length).Put("end", group.End))
        .PutEach("segments", list.Segments, (each, segment) => each.Put("start", segment.Start).Put("length", segment.Length)
            .Put("time", segment.Time).Put("startsCut", segment.StartsCut).Put("endsCut", segment.EndsCut))
        .Put("frameTime", list.FrameTime).Put("riseTime", list.RiseTime).Put("amplitudes", list.Amplitudes)
        .Put("openTimes", new FrameSeries(list.OpenTimes)).Put("unusable", list.Unusable)
        .Put("omissions", list.Omissions).Put("warnings", list.Warnings);

    public static DwellList Read(FieldReader fields)
    {
        FrameSeries durations = fields.Get<FrameSeries>("durations");
        var list = new DwellList(fields.Get<string>("name"))
        {
            Condition = fields.Maybe<string>("condition"),
            Replicate = fields.Maybe<string>("replicate"),
            Source = fields.Maybe<string>("source"),
            Variables = TraceFields.Variables(fields),
            DeadTime = fields.Get<double>("deadTime"),
            CriticalTime = fields.Maybe<double?>("criticalTime"),
            Burst = fields.Get<bool>("burst"),
            IntervalCount = fields.Get<int>("intervalCount"),
            ResolvedCount = fields.Get<int>("resolvedCount"),
            Durations = new([.. durations], "durations"),
            Levels = new([.. TraceFields.Path(fields, "levels", durations.Count, byte.MaxValue).Select(level => (int)level)], "levels"),
            Groups = [.. fields.List<FieldReader>("groups")
                .Select(group => new DwellGroup(group.Get<int>("start"), group.Get<int>("length"), group.Get<GroupEnd>("end")))],
            FrameTime = TimeTrace.CheckFrameTime(fields.Maybe<double?>("frameTime")),
            RiseTime = fields.Maybe<double?>("riseTime"),
            Blur = fields.Has("blur") ? ReadBlur(fields.Get<FieldReader>("blur")) : null,
            Warnings = fields.List<string>("warnings"),
        };
        DwellRule.Check(list.DeadTime, list.CriticalTime, list.Burst);
        FieldReader.Require(!list.Levels.Contains(0) && durations.All(duration => duration >= 0 && double.IsFinite(duration)),
            "a dwell has no level or length");
        FieldReader.Require(list.GroupCount > 0 && list.Groups.All(group => IsSound(list, group)), "a group does not fit its dwells");
        return fields.Maybe<FrameSeries>("openTimes") is { } openTimes ? WithSegments(list, openTimes, fields) : WithGroupsAsSegments(list);
    }

    private static FieldWriter WithBlur(FieldWriter fields, Blur? blur) => blur is null ? fields : fields.Put("blur", () => fields
        .Put("sampleTime", blur.SampleTime).Put("riseTime", blur.RiseTime).Put("noiseRise", blur.NoiseRise)
        .Put("levels", blur.Levels).Put("widths", blur.Widths));

    private static Blur ReadBlur(FieldReader fields)
    {
        const double LongestRise = 1e5;
        double[] levels = fields.Get<double[]>("levels");
        var blur = new Blur(
            fields.Get<double>("sampleTime"), fields.Get<double>("riseTime"), fields.Get<double>("noiseRise"), levels, fields.Sized("widths", levels.Length));
        FieldReader.Require(
            blur is { SampleTime: > 0, RiseTime: > 0 and < LongestRise, NoiseRise: > 0 and < LongestRise, Levels: [_, ..] },
            "a dwell list's filter is not sound");
        return blur;
    }

    private static DwellList WithSegments(DwellList list, FrameSeries openTimes, FieldReader fields)
    {
        DwellSegment[] segments = [.. fields.List<FieldReader>("segments").Select(each => new DwellSegment(
            each.Get<int>("start"), each.Get<int>("length"), each.Get<double>("time"), each.Get<bool>("startsCut"), each.Get<bool>("endsCut")))];
        FieldReader.Require(
            openTimes.Count == list.DwellCount
                && segments.All(segment => segment is { Start: >= 0, Length: > 0 } && segment.Length <= list.DwellCount - segment.Start),
            "a segment does not fit its dwells");
        return list with
        {
            Segments = segments,
            OpenTimes = [.. openTimes],
            Unusable = [.. fields.List<int>("unusable")],
            Amplitudes = fields.List<double>("amplitudes"),
            Omissions = fields.List<string>("omissions"),
        };
    }

    /// <summary>Format 2 does not say what lies between the groups.</summary>
    private static DwellList WithGroupsAsSegments(DwellList list) => list with
    {
        Segments = [.. list.Groups.Select(group => new DwellSegment(group.Start, group.Length, 0, false, group.End == GroupEnd.CutOff))],
        OpenTimes = [.. list.Durations.Zip(list.Levels, (duration, level) => level > 1 ? duration : 0)],
    };

    /// <summary>The kernel indexes by these without checks.</summary>
    private static bool IsSound(DwellList list, DwellGroup group) =>
        group is { Start: >= 0, Length: > 0 } && group.Length <= list.DwellCount - group.Start
        && Enumerable.Range(group.Start + 1, group.Length - 1).All(dwell => list.Levels[dwell] != list.Levels[dwell - 1])
        && (group.End != GroupEnd.Burst || (list.Burst && list.Levels[group.Start + group.Length - 1] > 1));
}

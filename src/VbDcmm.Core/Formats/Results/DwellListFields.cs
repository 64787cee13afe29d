using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

internal static class DwellListFields
{
    public static void Write(FieldWriter fields, DwellList list) => fields
        .Put("name", list.Name).Put("condition", list.Condition).Put("source", list.Source).PutVariables(list.Variables)
        .Put("deadTime", list.DeadTime).Put("criticalTime", list.CriticalTime).Put("burst", list.Burst)
        .Put("intervalCount", list.IntervalCount).Put("resolvedCount", list.ResolvedCount)
        .Put("durations", new FrameSeries([.. list.Durations])).Put("levels", new FramePath([.. list.Levels.Select(level => (byte)level)]))
        .PutEach("groups", list.Groups, (each, group) => each.Put("start", group.Start).Put("length", group.Length).Put("end", group.End))
        .Put("warnings", list.Warnings);

    public static DwellList Read(FieldReader fields)
    {
        FrameSeries durations = fields.Get<FrameSeries>("durations");
        var list = new DwellList(fields.Get<string>("name"))
        {
            Condition = fields.Maybe<string>("condition"),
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
            Warnings = fields.List<string>("warnings"),
        };
        DwellRule.Check(list.DeadTime, list.CriticalTime, list.Burst);
        FieldReader.Require(!list.Levels.Contains(0) && durations.All(duration => duration >= 0 && double.IsFinite(duration)),
            "a dwell has no level or length");
        FieldReader.Require(list.GroupCount > 0 && list.Groups.All(group => IsSound(list, group)), "a group does not fit its dwells");
        return list;
    }

    /// <summary>The kernel indexes by these without checks.</summary>
    private static bool IsSound(DwellList list, DwellGroup group) =>
        group is { Start: >= 0, Length: > 0 } && group.Length <= list.DwellCount - group.Start
        && Enumerable.Range(group.Start + 1, group.Length - 1).All(dwell => list.Levels[dwell] != list.Levels[dwell - 1])
        && (group.End != GroupEnd.Burst || (list.Burst && list.Levels[group.Start + group.Length - 1] > 1));
}

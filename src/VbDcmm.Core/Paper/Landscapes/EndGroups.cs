namespace VbDcmm.Paper.Landscapes;

/// <summary>Joins the ends of clusters into basins, closest first.</summary>
internal static class EndGroups
{
    // Ends this many standard deviations apart are no further than the two halves of one normal cloud.
    private const double HalvedCloud = 2.65;

    /// <summary>The basin of each end: entry 2c is where cluster c starts, and 2c + 1 where it ends. Those two never share one.</summary>
    /// <param name="ends">The ln k of each end's arrows.</param>
    /// <param name="minSeparation">Ends closer than this coincide, however tight they are.</param>
    public static int[] Of(double[][][] ends, double minSeparation)
    {
        List<Group> groups = [.. ends.Select((points, end) => new Group([end], new(points)))];
        while (true)
        {
            var closest = (
                from a in groups
                from b in groups.TakeWhile(other => !ReferenceEquals(other, a))
                where !a.Ends.Any(end => b.Ends.Contains(end ^ 1))
                let gap = a.Cloud.Separation(b.Cloud)
                where gap < minSeparation || a.Cloud.Resolution(b.Cloud) < HalvedCloud
                orderby gap
                select new[] { a, b }).FirstOrDefault();
            if (closest is null)
            {
                return [.. Enumerable.Range(0, ends.Length).Select(end => groups.FindIndex(group => group.Ends.Contains(end)))];
            }

            groups.RemoveAll(closest.Contains);
            groups.Add(new([.. closest[0].Ends, .. closest[1].Ends], closest[0].Cloud.With(closest[1].Cloud)));
        }
    }

    private sealed record Group(int[] Ends, Cloud Cloud);
}

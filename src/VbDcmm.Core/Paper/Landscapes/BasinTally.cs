namespace VbDcmm.Paper.Landscapes;

/// <summary>Puts each state of each trace in one basin, then adds up the time and the switches.</summary>
internal sealed class BasinTally
{
    private readonly Dictionary<TraceState, int> homes = [];
    private readonly HashSet<(int From, int To)> joined;
    private readonly KineticArrow first;
    private readonly KineticArrow[] arrows;
    private readonly Site[] sites;

    /// <param name="groups">The arrows of each cluster.</param>
    /// <param name="ends">The basin of each cluster's start and end, from <see cref="EndGroups"/>.</param>
    /// <param name="arrows">All comparable arrows, clustered or not.</param>
    /// <param name="stills">The traces that never switch.</param>
    public BasinTally(KineticArrow[][] groups, int[] ends, KineticArrow[] arrows, KineticArrow[] stills)
    {
        this.arrows = arrows;
        first = groups[0][0];
        joined = [.. ends.Select((basin, end) => (basin, ends[end ^ 1]))];
        var centres = groups.SelectMany((group, c) => group.SelectMany(arrow => Ends(arrow, (ends[2 * c], ends[(2 * c) + 1]))))
            .GroupBy(end => end.Basin, end => end.State).ToDictionary(basin => basin.Key, basin => new Cloud(Points(basin)).Mean);

        // Each arrow takes the nearest path, either way. Clusters need not mirror each other, and going by them would bias the test of reversibility.
        var votes = groups.SelectMany(group => group).SelectMany(arrow =>
            Ends(arrow, joined.MinBy(path => Ends(arrow, path).Sum(end => Distance(end.State, centres[end.Basin])))));

        // A state's arrows may disagree. One basin for all of them keeps what flows in equal to what flows out.
        foreach (var state in votes.GroupBy(vote => vote.State, vote => vote.Basin))
        {
            homes[state.Key] = state.MinBy(basin => Distance(state.Key, centres[basin]));
        }

        sites = [.. homes.GroupBy(home => home.Value, home => home.Key).Select(basin => new Site(basin.Key, [.. basin], new(Points(basin))))
            .OrderBy(site => site.Cloud.Mean.Sum())];
        StrayStillCount = stills.Length - Place(stills);
    }

    public int SwitchCount => arrows.Sum(arrow => arrow.SwitchCount);

    public int StraySwitchCount => arrows.Where(arrow => PathOf(arrow) is null).Sum(arrow => arrow.SwitchCount);

    /// <summary>The traces that never switch and lie in no basin.</summary>
    public int StrayStillCount { get; }

    public int TraceCount => Traces(homes.Keys);

    /// <summary>The ln k of the switching traces' states, for each basin from the slowest.</summary>
    public Cloud[] Clouds => Array.ConvertAll(sites, site => site.Cloud);

    public BasinNetwork Network()
    {
        var decoded = arrows.ToLookup(PathOf, arrow => arrow.SwitchCount);
        (int From, int To)[] cells = [.. from a in sites from b in sites select (a.Label, b.Label)];
        var visits = homes.ToLookup(home => home.Value, home => home.Key);

        // The decoded path drops brief visits, which the expected counts keep.
        var expected = (
            from trace in homes.GroupBy(home => home.Key.Counts)
            from a in trace
            from b in trace
            select (Path: (a.Value, b.Value), Switches: trace.Key.SwitchRow(a.Key.State)[b.Key.State])).ToLookup(pair => pair.Path, pair => pair.Switches);
        return new(first.Condition, first.FrameTime, first.Transitions, [.. sites.Select(site => Node(site, [.. visits[site.Label]]))],
            [.. cells.Select(cell => decoded[cell].Sum())])
        {
            MoleculeSwitches =
            [
                .. arrows.GroupBy(arrow => TraceState.From(arrow).Counts).Select(trace => trace.ToLookup(PathOf, arrow => arrow.SwitchCount))
                    .Select(own => Array.ConvertAll(cells, cell => own[cell].Sum())),
            ],
            SwitchRates = [.. cells.Select(
                cell => cell.From != cell.To && decoded.Contains(cell) ? expected[cell].Sum() / visits[cell.From].Sum(state => state.Time) : 0)],
        };
    }

    private static (TraceState State, int Basin)[] Ends(KineticArrow arrow, (int From, int To) path) =>
        [(TraceState.From(arrow), path.From), (TraceState.To(arrow), path.To)];

    private static double[][] Points(IEnumerable<TraceState> states) => [.. states.Select(state => state.LogRates.ToArray())];

    private static double Distance(TraceState state, double[] centre) => MathNet.Numerics.Distance.SSD(state.LogRates.ToArray(), centre);

    private static int Traces(IEnumerable<TraceState> states) => states.DistinctBy(state => state.Counts).Count();

    private (int From, int To)? PathOf(KineticArrow arrow) =>
        homes.TryGetValue(TraceState.From(arrow), out int from) && homes.TryGetValue(TraceState.To(arrow), out int to) && joined.Contains((from, to))
            ? (from, to) : null;

    /// <summary>Each joins the nearest basin, unless it is further from it than all of that basin's own states. Gives the number that do.</summary>
    private int Place(KineticArrow[] stills)
    {
        var reach = sites.ToDictionary(site => site.Label, site => site.States.Max(state => Distance(state, site.Cloud.Mean)));
        int before = homes.Count;
        foreach (TraceState state in stills.Where(still => still.Unit == first.Unit && still.LevelNumbers.SequenceEqual(first.LevelNumbers))
            .Select(TraceState.From))
        {
            Site nearest = sites.MinBy(site => Distance(state, site.Cloud.Mean))!;
            if (Distance(state, nearest.Cloud.Mean) <= reach[nearest.Label])
            {
                homes[state] = nearest.Label;
            }
        }

        return homes.Count - before;
    }

    // A trace that never switches may hide switches too brief to decode, so it adds its time but not its rates.
    private BasinNetwork.Node Node(Site site, TraceState[] visits)
    {
        var (apparent, continuous) = BasinRates.Of(site.States, site.Cloud.Mean, first.LevelNumbers);
        return new(apparent, continuous, visits.Sum(state => state.Time), Traces(visits), Array.ConvertAll(site.Cloud.Mean, Math.Exp));
    }

    private sealed record Site(int Label, TraceState[] States, Cloud Cloud);
}

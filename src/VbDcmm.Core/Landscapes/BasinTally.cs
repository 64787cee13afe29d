using VbDcmm.Kinetics;

namespace VbDcmm.Landscapes;

/// <summary>Puts each state of each trace in one basin, then adds up the time and the switches.</summary>
internal sealed class BasinTally
{
    private readonly Dictionary<TraceState, int> homes = [];
    private readonly KineticArrow first;
    private readonly double[][] centres;
    private readonly int[,] switches;

    /// <param name="groups">The arrows of each cluster.</param>
    /// <param name="basins">The basin of each cluster's start and end, from <see cref="EndGroups"/>.</param>
    /// <param name="arrows">All comparable arrows, clustered or not.</param>
    /// <param name="stills">The traces that never switch.</param>
    public BasinTally(KineticArrow[][] groups, int[] basins, KineticArrow[] arrows, KineticArrow[] stills)
    {
        first = groups[0][0];
        int n = basins.Max() + 1;
        (TraceState State, int Basin)[] votes =
            [.. groups.SelectMany((group, c) => group.SelectMany(arrow => new[] { (TraceState.From(arrow), basins[2 * c]), (TraceState.To(arrow), basins[(2 * c) + 1]) }))];
        centres = [.. Enumerable.Range(0, n).Select(basin => Centre([.. votes.Where(vote => vote.Basin == basin).Select(vote => vote.State)]))];

        // A state's arrows may disagree. One basin for all of them keeps what flows in equal to what flows out.
        foreach (var state in votes.GroupBy(vote => vote.State, vote => vote.Basin))
        {
            homes[state.Key] = state.Distinct().MinBy(basin => Distance(state.Key, basin));
        }

        bool[,] joined = new bool[n, n];
        for (int end = 0; end < basins.Length; end++)
        {
            joined[basins[end], basins[end ^ 1]] = true;
        }

        switches = new int[n, n];
        foreach (KineticArrow arrow in arrows)
        {
            if (homes.TryGetValue(TraceState.From(arrow), out int from) && homes.TryGetValue(TraceState.To(arrow), out int to) && joined[from, to])
            {
                switches[from, to] += arrow.SwitchCount;
            }
            else
            {
                StraySwitchCount += arrow.SwitchCount;
            }
        }

        Members = [.. Enumerable.Range(0, n).Select(basin => homes.Keys.Where(state => homes[state] == basin).ToArray())];
        PlaceStills(stills);
    }

    public int StraySwitchCount { get; }

    /// <summary>The traces that never switch and lie in a basin.</summary>
    public int PlacedCount { get; private set; }

    public int TraceCount => homes.Keys.DistinctBy(state => state.Name).Count();

    /// <summary>The states of switching traces in each basin.</summary>
    public TraceState[][] Members { get; }

    public BasinNetwork Network()
    {
        var basins = Enumerable.Range(0, Members.Length).Where(basin => Members[basin].Length > 0)
            .Select(basin => (Index: basin, Node: Node(basin))).OrderBy(basin => basin.Node.ApparentRate.Sum(Math.Log)).ToArray();
        return new(
            first.Condition,
            first.FrameTime,
            first.Transitions,
            [.. basins.Select(basin => basin.Node)],
            [.. from a in basins from b in basins select switches[a.Index, b.Index]]);
    }

    /// <summary>The mean ln k. A state that is watched for longer has surer rates, and counts for more.</summary>
    private static double[] Centre(TraceState[] states) =>
        [.. states[0].LogRates.Select((_, entry) => states.Sum(state => state.Time * state.LogRates[entry]) / states.Sum(state => state.Time))];

    private double Distance(TraceState state, int basin) => centres[basin].Select((centre, entry) => Math.Pow(centre - state.LogRates[entry], 2)).Sum();

    /// <summary>Each joins the nearest basin, unless it is further from it than all of that basin's own states.</summary>
    private void PlaceStills(KineticArrow[] stills)
    {
        double[] reach = [.. Members.Select((states, basin) => states.Select(state => Distance(state, basin)).DefaultIfEmpty(-1).Max())];
        foreach (TraceState state in stills.Where(still => still.Unit == first.Unit && still.LevelNumbers.SequenceEqual(first.LevelNumbers)).Select(TraceState.From))
        {
            int basin = Enumerable.Range(0, centres.Length).MinBy(one => Distance(state, one));
            PlacedCount += Distance(state, basin) <= reach[basin] && homes.TryAdd(state, basin) ? 1 : 0;
        }
    }

    private BasinNetwork.Node Node(int basin)
    {
        TraceState[] states = Members[basin], visits = [.. homes.Keys.Where(state => homes[state] == basin)];
        double[] apparent = Array.ConvertAll(Centre(states), Math.Exp);
        double frameTime = states.Sum(state => state.Time) / states.Sum(state => (double)state.FrameCount);
        return new(apparent, Continuous(apparent, first.LevelNumbers.Length, frameTime), visits.Sum(state => state.Time), visits.DistinctBy(state => state.Name).Count());
    }

    private static double[] Continuous(double[] apparent, int n, double frameTime)
    {
        int[] cells = [.. Enumerable.Range(0, n * n).Where(cell => cell / n != cell % n)];
        double[] probabilities = new double[n * n];
        for (int entry = 0; entry < cells.Length; entry++)
        {
            probabilities[cells[entry]] = apparent[entry] * frameTime;
        }

        for (int level = 0; level < n; level++)
        {
            probabilities[level * (n + 1)] = Math.Max(0, 1 - probabilities.Skip(level * n).Take(n).Sum());
        }

        double[]? rates = Generator.Of(probabilities, n);
        return Array.ConvertAll(cells, cell => (rates?[cell] ?? double.NaN) / frameTime);
    }
}

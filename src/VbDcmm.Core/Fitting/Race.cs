using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>Picks the best of many starts, giving up early on those that cannot catch the leader.</summary>
internal static class Race
{
    private const int FirstPasses = 4;

    // A start is given up when this many more steps at its present pace would not catch the leader.
    private const int Patience = 15;

    // Gains below this many nats do not change who wins.
    private const double Tolerance = 0.1;

    /// <summary>The leader, not yet finished. Each round doubles the passes and keeps the better half.</summary>
    /// <param name="starts">Their log posteriors must be comparable: one model, or models with the same scatter.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="maxPasses">The cap on passes for one start.</param>
    public static Climb Best(IReadOnlyList<(Model Model, Estimate Start)> starts, Workers workers, int maxPasses)
    {
        List<Climb> field = [.. starts.Select(start => new Climb(start.Model, start.Start, workers))];
        for (int passes = FirstPasses; field.Count > 1; passes *= 2)
        {
            field.ForEach(climb => climb.Run(Tolerance, Math.Min(passes, maxPasses)));
            field = [.. field.OrderByDescending(climb => climb.Value).Take((field.Count + 1) / 2)];
            Climb leader = field[0];
            field.RemoveAll(climb => climb != leader && !(climb.Value + (Patience * climb.Pace) > leader.Value));
        }

        return field[0];
    }

    public static Climb Best(Model model, IEnumerable<Estimate> starts, Workers workers, int maxPasses) =>
        Best([.. starts.Select(start => (model, start))], workers, maxPasses);
}

using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>Picks the best of many starts, giving up early on those that cannot catch the leader.</summary>
internal static class Race
{
    private const int FirstPasses = 4, MostKept = 4;

    // A start is given up when this many more steps at its present pace would not catch the leader.
    private const int Patience = 15;
    private const double SmallGain = 10;

    // Gains below this many nats do not change who wins.
    private const double Tolerance = 0.1;

    public static List<Climb> Begin(IReadOnlyList<(Model Model, Estimate Start)> starts, Workers workers) =>
        [.. workers.Map(starts.Count, index => new Climb(starts[index].Model, starts[index].Start, workers))];

    /// <summary>The leader, not yet finished. Each round doubles the passes and keeps the better half, or the best few.</summary>
    /// <param name="field">Their log posteriors must be comparable: one model, or models with the same scatter.</param>
    /// <param name="maxPasses">The cap on passes for one start.</param>
    /// <param name="workers">The threads.</param>
    public static Climb Best(List<Climb> field, int maxPasses, Workers workers)
    {
        for (int passes = FirstPasses; field.Count > 1; passes *= 2)
        {
            workers.For(field.Count, index => field[index].Run(Tolerance, Math.Min(passes, maxPasses)));
            field = [.. field.OrderByDescending(Promise).Take(Math.Min(MostKept, (field.Count + 1) / 2))];
            Climb leader = field.MaxBy(climb => climb.Value)!;
            field.RemoveAll(climb => climb != leader && !(climb.Value + Reach(climb.Pace) > leader.Value));
        }

        return field[0];
    }

    public static Climb Best(IReadOnlyList<(Model Model, Estimate Start)> starts, Workers workers, int maxPasses) =>
        Best(Begin(starts, workers), maxPasses, workers);

    public static Climb Best(Model model, IEnumerable<Estimate> starts, Workers workers, int maxPasses) =>
        Best([.. starts.Select(start => (model, start))], workers, maxPasses);

    /// <summary>Finishes a climb, or stops it where it is once it cannot reach an evidence even with its parameters free of cost.</summary>
    public static Fit Toward(Climb climb, double toReach, double tolerance, int maxPasses)
    {
        while (double.IsFinite(toReach + climb.Value) && climb.Pace > tolerance && climb.Passes < maxPasses && climb.ToFit(tolerance).Height < toReach)
        {
            climb.Run(tolerance, Math.Min(climb.Passes + FirstPasses, maxPasses));
            if (climb.ToFit(tolerance).Height + Reach(climb.Pace) < toReach)
            {
                return climb.ToFit(double.PositiveInfinity);
            }
        }

        return climb.Finish(tolerance, maxPasses);
    }

    /// <summary>
    /// Races by evidence, so the models may differ in any way. Returns the finished winner, or null if none reaches <paramref name="toBeat"/>.
    /// </summary>
    public static Fit? Winner(IReadOnlyList<(Model Model, Estimate Start)> starts, double toBeat, double tolerance, int maxPasses, Workers workers)
    {
        List<Climb> field = Begin(starts, workers);
        for (int passes = FirstPasses; field.Count > 0; passes += passes / 2)
        {
            double[] evidences = workers.Map(field.Count, index => field[index].Run(tolerance, Math.Min(passes, maxPasses)).ToFit(tolerance).Evidence);
            (Climb Climb, double Evidence)[] ranked = [.. field.Zip(evidences).OrderByDescending(entry => entry.Second)];
            double mark = Math.Max(toBeat, ranked[0].Evidence);
            bool Rests(Climb climb) => climb.Pace <= tolerance || climb.Passes >= maxPasses;
            field =
            [
                .. ranked.Take(Math.Max(1, 2 * (ranked.Length + 1) / 3 - (passes > 4 * FirstPasses ? 1 : 0)))
                    .Where((entry, place) => double.IsFinite(entry.Evidence) && (Rests(entry.Climb)
                        ? place == 0 && entry.Evidence > toBeat - 1
                        : entry.Evidence + (Patience * entry.Climb.Pace) > mark))
                    .Select(entry => entry.Climb),
            ];
            if (field.Count == 1 && (Rests(field[0]) || (field[0] == ranked[0].Climb && ranked[0].Evidence > toBeat)))
            {
                Fit winner = field[0].Finish(tolerance, maxPasses);
                return winner.Evidence > toBeat ? winner : null;
            }
        }

        return null;
    }

    /// <summary>Where a climb will be after a few more steps. By its value alone, the start that strays least would win.</summary>
    private static double Promise(Climb climb) => climb.Value + (FirstPasses * Math.Min(climb.Pace, SmallGain));

    /// <summary>What a climb may still gain. Small gains can go on along a ridge, but large ones soon shrink.</summary>
    private static double Reach(double pace) => (Patience * Math.Min(pace, SmallGain)) + (FirstPasses * Math.Max(0, pace - SmallGain));
}

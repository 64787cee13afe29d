using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>Picks the best of many starts by successive halving: each round doubles the passes, and keeps the better half.</summary>
/// <param name="Workers">The threads.</param>
/// <param name="MaxPasses">The cap on passes for one start.</param>
internal sealed record Race(Workers Workers, int MaxPasses)
{
    // A climb may go on at its pace for this many times the first round's passes.
    private const int Patience = 4;

    // In nats. Smaller gains can go on along a ridge, but larger ones soon shrink.
    private const double SmallGain = 10;

    /// <summary>The passes that every start gets.</summary>
    public int FirstPasses { get; init; } = 4;

    /// <summary>The most starts that go on after a round.</summary>
    public int MostKept { get; init; } = 4;

    /// <summary>Gains below this many nats do not change who wins. Of starts that end so alike, the first wins.</summary>
    public double Tolerance { get; init; } = 0.1;

    /// <summary>The best start of one model, not yet at its top.</summary>
    public Climb Leader(Model model, IEnumerable<Estimate> starts) =>
        Run([.. starts.Select(start => (model, start))], climb => climb.Value, toBeat: double.NegativeInfinity)[0];

    /// <summary>The best of some models by their evidence, at its top; null if none reaches <paramref name="toBeat"/>.</summary>
    public Fit? Winner(IReadOnlyList<(Model Model, Estimate Start)> starts, double toBeat)
    {
        if (Run(starts, climb => climb.ToFit(Tolerance).Evidence, toBeat) is not [var leader])
        {
            return null;
        }

        Fit fit = Finish(leader, toBeat, reached => reached.Evidence);
        return fit.Evidence > toBeat ? fit : null;
    }

    /// <summary>Finishes a climb, or stops it where it is once it cannot reach an evidence even with its parameters free of cost.</summary>
    public Fit Finish(Climb climb, double toReach) => Finish(climb, toReach, reached => reached.Height);

    private Fit Finish(Climb climb, double toReach, Func<Fit, double> score)
    {
        while (double.IsFinite(toReach + climb.Value) && IsMoving(climb) && score(climb.ToFit(Tolerance)) < toReach)
        {
            climb.Run(Tolerance, Math.Min(climb.Passes + FirstPasses, MaxPasses));
            if (score(climb.ToFit(Tolerance)) + MostGain(climb) < toReach)
            {
                return climb.ToFit(double.PositiveInfinity);
            }
        }

        return climb.Finish(Tolerance, MaxPasses);
    }

    /// <summary>Returns the leader alone, or nothing if no start can reach <paramref name="toBeat"/>.</summary>
    private Climb[] Run(IReadOnlyList<(Model Model, Estimate Start)> starts, Func<Climb, double> score, double toBeat)
    {
        Climb[] field = Workers.Map(starts.Count, index => new Climb(starts[index].Model, starts[index].Start, Workers));
        for (int passes = FirstPasses; field.Length > 1; passes *= 2)
        {
            Entry[] entries = Workers.Map(field.Length, index => new Entry(field[index], score(field[index].Run(Tolerance, Math.Min(passes, MaxPasses)))));
            double best = entries.Max(ExpectedScore);
            int places = Math.Min(MostKept, (field.Length + 1) / 2);
            Entry[] kept = [.. entries.OrderByDescending(entry => Math.Min(ExpectedScore(entry), best - Tolerance)).Take(places)];
            double mark = Math.Max(toBeat, kept.Max(entry => entry.Score));
            field = [.. kept.Where(entry => !(entry.Score + MostGain(entry.Climb) + Tolerance < mark)).Select(entry => entry.Climb)];
        }

        return field;
    }

    private bool IsMoving(Climb climb) => climb.Pace > Tolerance && climb.Passes < MaxPasses;

    /// <summary>Where a climb will be after a few more steps. By its score alone, the start that strays least would win.</summary>
    private static double ExpectedScore(Entry entry) => entry.Score + (Patience * Math.Min(entry.Climb.Pace, SmallGain));

    /// <summary>What a climb may still gain.</summary>
    private double MostGain(Climb climb) =>
        Patience * ((FirstPasses * Math.Min(climb.Pace, SmallGain)) + Math.Max(0, climb.Pace - SmallGain));

    private readonly record struct Entry(Climb Climb, double Score);
}

using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.States;

namespace VbDcmm.Bench;

/// <summary>Random models on every instrument, in sets so large that any flaw of the fit is significant.</summary>
internal sealed class LargeSetStudy : IBenchmark
{
    private const int Rounds = 6, Frames = 400_000, FirstSeed = 6000;

    public void Run(Workloads work)
    {
        // Three levels that blur within a frame cannot be counted.
        StudyInstrument[] instruments = [.. StudyInstrument.All.Where(instrument => instrument.Rate <= 0.2)];
        int count = Rounds * instruments.Length;
        int right = Enumerable.Range(FirstSeed, count).Count(seed => IsRight(instruments[seed % instruments.Length], seed));
        Console.WriteLine($"  Of {count}, {right} get the right levels, states and verdict");
    }

    private static bool IsRight(StudyInstrument instrument, int seed)
    {
        var random = new Random(seed);
        int levelCount = random.Next(2, 4), stateCount = random.Next(1, 3), molecules = random.GetItems([1, 10, 200], 1)[0];
        double[] levels = levelCount == 2 ? [0.2, 0.8] : [0.1, 0.4 + (0.2 * random.NextDouble()), 0.9];
        double[] slow = [.. Enumerable.Range(0, levelCount * (levelCount - 1)).Select(_ => (0.2 + (0.3 * random.NextDouble())) / (levelCount - 1))];
        double[] rates = stateCount == 1 ? slow : [.. slow, .. slow.Select(rate => 4 * rate)];
        bool mayBeInstants = instrument.Apparatus is { PhotonCount: null, Smooths: false };
        TraceModel model = TraceModel.FromRates(levels, instrument.PerSecond(rates), instrument.PerSecond([0.01 * (stateCount - 1)])) with
        {
            FrameTime = StudyInstrument.FrameTime,
            Exposure = mayBeInstants && random.Next(2) == 0 ? FrameExposure.Instant : instrument.Exposure,
            Apparatus = instrument.Apparatus,
            LevelSpread = molecules > 1 && instrument.Apparatus.PhotonCount is null ? 0.04 * random.NextDouble() : 0,
        };
        model = model.WithNoise(instrument.Noise * double.Lerp(0.2, 1.5, random.NextDouble()));
        EnsembleFit fit = MeasuredSets.Fit(EnsembleStudy.Simulate(model, molecules, Frames / molecules, seed));
        DisorderVerdict truth = stateCount == 1 ? DisorderVerdict.NoDisorder : DisorderVerdict.Dynamic;
        bool isRight = (fit.LevelCount, fit.StateCount, fit.Verdict) == (levelCount, stateCount, truth);
        if (!isRight)
        {
            Console.WriteLine($"    {seed} {instrument.Name}, {model.Exposure}, {molecules} molecule(s), {levelCount} levels, {stateCount} state(s): "
                + $"{fit.Verdict}, {fit.StateCount} state(s), levels {string.Join(' ', fit.Levels.Select(level => $"{level:F2}"))}, adequate {fit.Adequate}");
        }

        return isRight;
    }
}

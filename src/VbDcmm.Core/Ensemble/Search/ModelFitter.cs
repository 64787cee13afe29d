using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Evidence;

namespace VbDcmm.Ensemble.Search;

/// <summary>Takes starts to an optimum: many cheaply at first, with the noise held, and only the best to the end.</summary>
internal sealed class ModelFitter(Sweeper sweeper, EvidenceSettings settings)
{
    private const int FirstPasses = 8, SecondPasses = 24, Finalists = 4;

    // The steps that centre the prior on transitions, for each number of levels.
    private readonly Dictionary<int, int[]> stepCounts = [];

    public Sweeper Sweeper => sweeper;

    public ChainShape Shape(int stateCount, int levelCount, SwitchingModel switching, bool perTrace)
    {
        int[] steps = stepCounts.GetValueOrDefault(levelCount) ?? [.. Enumerable.Range(0, levelCount * levelCount).Select(cell => cell % (levelCount + 1) == 0 ? 20 : 1)];
        return new(Priors.For(stateCount, levelCount, steps, settings), stateCount == 1 ? SwitchingModel.Shared : switching, perTrace);
    }

    /// <summary>The best fit of one state with so many levels. It sets the prior on transitions for every later fit with as many.</summary>
    public Ascent FitLevels(int levelCount, bool averaged, NoiseModel? smaller)
    {
        ChainShape shape = Shape(1, levelCount, SwitchingModel.Shared, false);
        double[] counts = new double[shape.Size];
        Ascent[] starts = [.. NoiseStarts.For(sweeper, levelCount, averaged, smaller).Select(noise => new Ascent(Estimate.Start(shape, noise, counts), true))];
        Ascent best = Race(Race(starts, 4, 2), 12, 1)[0];
        stepCounts[levelCount] = [.. best.Pass.Counts[shape.TransitionStart..].Select(count => (int)Math.Min(Math.Round(count), int.MaxValue))];
        return Polish(best.Estimate.As(Shape(1, levelCount, SwitchingModel.Shared, false)));
    }

    /// <summary>The best two of many starts, with the noise held.</summary>
    public Estimate[] Screen(NoiseModel noise, IEnumerable<Estimate> starts)
    {
        Ascent[] finalists = Race([.. starts.Select(start => new Ascent(start with { Noise = noise }, false))], FirstPasses, Finalists);
        finalists = Race([.. finalists.Select(ascent => new Ascent(ascent.Estimate, false))], SecondPasses, 2);
        return [.. Race([.. finalists.Select(ascent => new Ascent(Reassign(ascent), false))], 2 * SecondPasses, 2).Select(ascent => ascent.Estimate)];
    }

    /// <summary>Climbs to the end: first the chain alone, whose passes are cheap, and then everything.</summary>
    public Ascent Polish(Estimate start)
    {
        Ascent ascent = Climb(start, false);
        for (int round = 0; round < 3 && start.Shape is { PerTrace: true, K: > 1 }; round++)
        {
            double before = ascent.Bound;
            ascent = Climb(Reassign(ascent), false);
            if (ascent.Bound < before + 0.5)
            {
                break;
            }
        }

        return Climb(ascent.Estimate, true);
    }

    public Ascent Climb(Estimate start, bool fitsNoise) => new Ascent(start, fitsNoise).Climb(sweeper, settings.MaxIterations, settings.Tolerance);

    /// <summary>Climbs a little, and keeps the best few that differ.</summary>
    private Ascent[] Race(Ascent[] ascents, int passes, int kept)
    {
        Ascent.Climb(sweeper, ascents, Math.Min(passes, settings.MaxIterations), Math.Max(settings.Tolerance, 0.03));
        Ascent[] ranked = [.. ascents.OrderBy(ascent => ascent.StateDoubt is not null).ThenByDescending(ascent => ascent.ChargedBound)];
        return [.. ranked.Where((ascent, place) => place == 0 || Math.Abs(ranked[place - 1].ChargedBound - ascent.ChargedBound) > 0.05).Take(kept)];
    }

    /// <summary>
    /// A trace's own rates adapt to the state that it starts in, and then hold it there. So each trace is tried afresh, and wholly
    /// in each state, with everything shared held still; it keeps what suits it best, which can only raise the bound.
    /// </summary>
    private Estimate Reassign(Ascent ascent)
    {
        Estimate now = ascent.Estimate;
        if (now.Shape is not { PerTrace: true, K: > 1 })
        {
            return now;
        }

        int size = now.Shape.TransitionSize, cells = size / now.Shape.K;
        double[] pooled = new double[now.Own.Length / now.Shape.K], own = [.. now.Own];
        for (int cell = 0; cell < own.Length; cell++)
        {
            pooled[(cell / size * cells) + (cell % cells)] += own[cell];
        }

        double[] best = [.. ascent.Pass.LnZ.Zip(ascent.Weights.OwnDivergences, (lnZ, cost) => lnZ - cost)];
        double[][] trials = [.. Enumerable.Range(-1, now.Shape.K + 1).Select(state => own.Select((_, cell) => cell % size / cells == state ? pooled[(cell / size * cells) + (cell % cells)] : 0).ToArray())];
        for (int round = 0; round < 4; round++)
        {
            ChainWeights[] weights = sweeper.Map(trials.Length, trial => ChainWeights.Of(now with { Own = trials[trial] }, ascent.Weights.Returns));
            Pass[] passes = sweeper.Run(now.Noise, weights);
            for (int trial = 0; trial < trials.Length; trial++)
            {
                for (int trace = 0; trace < best.Length; trace++)
                {
                    if (passes[trial].LnZ[trace] - weights[trial].OwnDivergences[trace] is double score && score > best[trace])
                    {
                        best[trace] = score;
                        trials[trial].AsSpan(trace * size, size).CopyTo(own.AsSpan(trace * size));
                    }
                }

                trials[trial] = passes[trial].Own;
            }
        }

        return now with { Own = own };
    }
}

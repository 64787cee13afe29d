using VbDcmm.Fitting;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>The outcome of an <see cref="InstrumentSearch"/>.</summary>
/// <param name="Fit">The chosen levels and instrument, with one state.</param>
/// <param name="ShownCount">The levels that the signal shows. It differs from the fit's where the settings did not allow it.</param>
/// <param name="Peaks">The histograms that they were counted in.</param>
/// <param name="Others">The best fit for each other number of levels that was tried on all the samples.</param>
internal sealed record LevelChoice(FrameFit Fit, int ShownCount, LevelPeaks Peaks, FrameFit[] Others)
{
    /// <summary>The levels that the signal shows, if the settings allowed only fewer.</summary>
    public int? MissedCount => ShownCount > Fit.LevelCount ? ShownCount : null;

    /// <inheritdoc cref="RestingMolecules.AreInDoubt"/>
    public bool RestingInDoubt { get; init; }
}

/// <summary>Finds the levels of some traces, and their noise, baseline and hum, with one hidden state.</summary>
internal static class InstrumentSearch
{
    // A second coefficient of the regression below this shows a signal that is still smooth.
    private const double SmoothLag = -0.12;

    // The search leaves many copies of the signal behind. With more frames than this, they are worth collecting at once.
    private const long ManyFrames = 4_000_000;

    /// <param name="records">At least one, in any order.</param>
    /// <param name="options">What the user has set.</param>
    /// <param name="counts">The numbers of levels that may be chosen, rising.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="mayBeOne">Whether a signal that shows one level gets one, whatever the counts.</param>
    /// <param name="vectorWidth">In bits; 0 for the processor's own.</param>
    /// <exception cref="VbDcmmException">The traces cannot have the noise or the hum that was set.</exception>
    public static LevelChoice Run(
        IReadOnlyList<FrameRecord> records,
        InstrumentOptions options,
        IReadOnlyList<int> counts,
        Workers workers,
        Action<string>? progress = null,
        bool mayBeOne = true,
        int vectorWidth = 0)
    {
        bool areCounts = CountNoise.Suits(records);
        Check(records, options, areCounts);
        bool mayCount = areCounts && options is { NoiseModel: NoiseModel.Auto or NoiseModel.Counts, Baseline: not BaselineModel.Drifting, Hum: not > 0 };
        LevelPeaks? recorded = null;
        LevelLadder ladder = Begin(records, options, counts[^1], stride =>
        {
            var set = new FrameSet(records, stride, vectorWidth);
            return new(set, recorded ??= LevelPeaks.Of(FlatSignal.Of(set, workers), set, workers), options, mayCount && stride == 1, workers, progress);
        });

        // One level more than was asked for is tried, to see whether one is missed or the lowest is a blink.
        int shown = options.Levels?.Count ?? (counts[^1] == 1 ? 1 : ladder.Count(most: counts[^1] + 1));
        int chosen = options.Levels is not null || (shown == 1 && mayBeOne) ? shown : counts.LastOrDefault(count => count <= shown, counts[0]);
        FrameFit fit = ladder.Finished(chosen);
        if (fit.Set.SeenCount * fit.Set.Stride > ManyFrames)
        {
            GC.Collect();
        }

        return new(fit, shown, ladder.Peaks, [.. ladder.Fits.Where(other => other.LevelCount != chosen)])
        {
            RestingInDoubt = ladder.Resting is { AreInDoubt: true },
        };
    }

    /// <summary>A ladder with its first fit, on samples that lie far enough apart for their noise to be modelled.</summary>
    private static LevelLadder Begin(IReadOnlyList<FrameRecord> records, InstrumentOptions options, int mostLevels, Func<int, LevelLadder> ladderAt)
    {
        bool fewPhotons = CountNoise.AreFew(records);
        bool mayThin = options.NoiseModel == NoiseModel.Correlated || (options.NoiseModel == NoiseModel.Auto && !fewPhotons);
        int stride = mayThin ? new Oversampling(records).Stride() : 1;
        bool NeedsThinning(FrameFit fit) =>
            fit.Setup.Memory == NoiseMemory.TwoSamples && fit.Estimate[NormalNoise.LagName(2)] < SmoothLag && 2 * stride <= Oversampling.LongestStride(records);
        while (true)
        {
            LevelLadder ladder = ladderAt(stride);
            FrameFit first = ladder.Begin(mostLevels, NeedsThinning);
            if (mayThin && stride > 1 && first.Hum > 0 && new Oversampling(records, first.Hum).Stride() is int withoutHum && withoutHum < stride)
            {
                // Hum is smooth too, and had passed for oversampling.
                (stride, mayThin) = (withoutHum, false);
            }
            else if (NeedsThinning(first))
            {
                (stride, mayThin) = (Oversampling.Next(stride), false);
            }
            else
            {
                return ladder;
            }
        }
    }

    private static void Check(IReadOnlyList<FrameRecord> records, InstrumentOptions options, bool areCounts)
    {
        options.Check();
        if (options.NoiseModel == NoiseModel.Counts && !areCounts)
        {
            throw new VbDcmmException(
                "NotCounts",
                records[0].Trace.Name,
                "-NoiseModel Counts needs whole counts of photons in every trace: as the signal, or as donor and acceptor with the signal their plain ratio.",
                "Import the counts with no background or other correction, or leave -NoiseModel out.");
        }

        if (options.Hum > 0 && records.FirstOrDefault(record => record.Trace.FrameTime is null) is { } untimed)
        {
            throw new VbDcmmException(
                "HumNeedsFrameTime", untimed.Trace.Name, "-Hum is in Hz, but the trace has no frame time.", "Give -FrameTime on import.");
        }
    }
}

using VbDcmm.Fitting;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// A large set is searched on an even sample of it, and only the winner is fitted to all. Parts are priced by the sample, so both choose alike.
/// </summary>
internal static class Pilot
{
    /// <summary>The samples of the first pilot, and the factor by which it grows if it shows too little.</summary>
    public const int FirstSize = 40_000, Growth = 4;

    /// <summary>With fewer transitions than this, a pilot cannot tell levels from the offsets of its stretches.</summary>
    public const int FewestTransitions = 200;

    // A pilot saves time only if the whole is this many times as large.
    private const int LeastRatio = 3;

    // Many molecules give many stretches; a long record gives a few that are long enough to show hum.
    private const int FewestStretches = 4, MostStretches = 32;

    /// <summary>Stretches at even places in the recordings laid end to end; null if the set is not much larger than that.</summary>
    public static FrameSet? Sample(FrameSet set, long size)
    {
        if (set.SeenCount < LeastRatio * size)
        {
            return null;
        }

        int count = Math.Clamp(set.Records.Length, FewestStretches, MostStretches);
        int length = (int)(size * set.Stride / count);
        double spacing = set.Records.Sum(record => (double)(record.End - record.First)) / count;
        List<FrameRecord> stretches = [];
        double next = (spacing - length) / 2;
        long passed = 0, owed = 0;
        foreach (FrameRecord record in set.Records)
        {
            int frames = record.End - record.First;

            // A recording that is shorter than a stretch is taken whole, and those after it make up the rest.
            if (2 * owed > frames && next >= passed + frames)
            {
                stretches.Add(record);
                owed -= frames;
            }

            for (; next < passed + frames; next += spacing)
            {
                stretches.Add(record.Stretch(record.First + (int)Math.Clamp(next - passed, 0, Math.Max(0, frames - length)), length));
                owed += Math.Max(0, length - frames);
            }

            passed += frames;
        }

        return set.Part(stretches);
    }

    public static bool HasEnoughTransitions(FrameFit fit) => fit.TransitionCount >= FewestTransitions;

    /// <summary>A pilot's fit, taken to the top on all the samples. Its mean terms belong to its own stretches, and are made anew.</summary>
    public static FrameFit Extend(FrameFit pilot, FrameFitter fitter, InstrumentOptions options)
    {
        FrameStart sorted = LevelStarts.Sorted(pilot);
        FrameSet set = fitter.Set;
        var scatters = sorted.Estimate.Scatters.Select(pair => KeyValuePair.Create(pair.Key, pair.Value with { Offsets = new double[set.Records.Length] }));
        var start = new FrameStart(
            sorted.Setup with { Terms = [] }, Estimate.Empty with { Values = sorted.Estimate.Values, Scatters = Estimate.Empty.Scatters.AddRange(scatters) });
        FrameFit fit = fitter.Rough(Baselines(pilot, start, set))!;
        if (pilot.Setup.Term<SlowNoise>() is { Coefficients.Name: string name })
        {
            Estimate estimate = fit.Estimate with { Coefficients = fit.Estimate.Coefficients.SetItem(name, pilot.Estimate.Coefficients[name]) };
            fit = fitter.Best([new(fit.Setup.With(PartSearch.SlowNoiseOf(fit, fitter.Workers)), estimate)])!;
        }

        return new PartSearch(fitter, options, fitter.Finish(fit)).RunForSlowParts();
    }

    /// <summary>The start itself, or if the pilot drifts, that start with each guess at the baseline.</summary>
    private static IEnumerable<FrameStart> Baselines(FrameFit pilot, FrameStart start, FrameSet set)
    {
        if (pilot.Setup.Term<BaselineSpline>() is not { Spacing: int spacing })
        {
            return [start];
        }

        var spline = new BaselineSpline(set, spacing, BaselineSearch.Size * Math.Max(Math.Abs(pilot.Gain), 0.01));
        Func<int, int, double>[] curves = [(_, _) => 0, BaselineSearch.RunningMean(set, 2 * spacing), BaselineSearch.WithoutSteps(set, spacing)];
        return
            from curve in curves
            let coefficients = spline.Follow((recording, sample) => pilot.Gain * curve(recording, sample))
            select new FrameStart(
                start.Setup.With(spline), start.Estimate with { Coefficients = start.Estimate.Coefficients.SetItem(spline.Coefficients.Name, coefficients) });
    }
}

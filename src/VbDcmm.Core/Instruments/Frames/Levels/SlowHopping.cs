using VbDcmm.Fitting;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// Two levels with long stays, which overlap from sample to sample. A baseline follows such hopping, and slow noise, which is
/// measured from the nearest level, is modelled well about one level but badly about these two. So one level wins,
/// unless both have the same noise.
/// </summary>
internal static class SlowHopping
{
    // A test fit that hops this many times as often has left the hopping for the shape of the noise.
    private const double MostSpeedUp = 2;

    /// <summary>The two levels on a fixed baseline, if they are resolved and beat the one level; otherwise null.</summary>
    /// <param name="white">Two levels with white noise and no baseline.</param>
    /// <param name="one">The best fit with one level.</param>
    /// <param name="fitter">Has the samples.</param>
    /// <param name="options">What the user has set.</param>
    public static FrameFit? Find(FrameFit white, FrameFit one, FrameFitter fitter, InstrumentOptions options)
    {
        FrameFit two = new PartSearch(fitter, options, white).RunForFastParts();
        if (!LevelResolution.IsResolved(two))
        {
            return null;
        }

        // Two levels also gain a little on a wandering signal, but only sharp steps each gain as much as a level must.
        double price = LevelRules.LevelGain * (1 + two.TransitionCount);
        FrameFit? test = fitter.Best(WithNoiseOf(one, two, fitter), one.Evidence + price);
        if (test is null || test.TransitionCount > MostSpeedUp * two.TransitionCount)
        {
            return null;
        }

        FrameFit withoutSteps = fitter.Best([LevelStarts.Without(test, 0)])!;
        return test.Evidence > withoutSteps.Evidence + price ? two : null;
    }

    /// <summary>Starts with slow noise about the middle of both levels, as one level has it: with no baseline, and with a stiff one.</summary>
    private static IEnumerable<FrameStart> WithNoiseOf(FrameFit one, FrameFit two, FrameFitter fitter)
    {
        FrameStart start = LevelStarts.Sorted(two);
        if (one.Setup.Term<SlowNoise>() is not null)
        {
            float[][] whitened = Array.ConvertAll(two.Samples(fitter.Workers), recording => recording.Whitened);
            double[][] middles = [.. whitened.Select((_, recording) => new[] { two.Gain * two.LevelsOf(two.ValuesOf(recording)).Average() })];
            double width = (two.Widths.Max() / two.Colour) + Math.Abs(two.Gain * (two.Levels[1] - two.Levels[0]) / 2);
            start = start with { Setup = start.Setup.With(new SlowNoise(whitened, middles, Array.ConvertAll(middles, _ => new[] { width }))) };
        }

        yield return start;
        if (one.Baseline == BaselineModel.Drifting)
        {
            var spline = new BaselineSpline(two.Set, BaselineSearch.StiffSpacing(two.Set), BaselineSearch.Size * Math.Max(Math.Abs(two.Gain), 0.01));
            yield return start with { Setup = start.Setup.With(spline) };
        }
    }
}

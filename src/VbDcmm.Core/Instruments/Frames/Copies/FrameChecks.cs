using System.Runtime.CompilerServices;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
using VbDcmm.Kinetics;
using VbDcmm.Traces;
using static MathNet.Numerics.SpecialFunctions;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>Whether a fit of any kinetics to frames reproduces its data.</summary>
internal static class FrameChecks
{
    /// <summary>A row for each check.</summary>
    /// <param name="model">The traces, with their levels and instrument.</param>
    /// <param name="fit">Any kinetics, with that instrument.</param>
    /// <param name="context">Its resolution is set here.</param>
    public static ModelCheck[] Run(SignalModel model, Fit fit, CheckContext context)
    {
        int most = model.Bins is null ? Excerpt.MostSamples : Excerpt.MostOfNoise;
        FittedSignal signal = Describe(model.WithKinetics(fit, context.Workers), most);
        ModelCheck[] ofSignal = SignalChecks.Run(signal, context with { Resolution = model.Set.Resolution }, most);
        return model.Resolution is double bin
            ? [.. ofSignal.Where(row => row.Subject == CheckSubject.Signal), .. TimingChecks.Run(fit, context with { Resolution = bin })]
            : ofSignal;
    }

    /// <summary>The fit, as far as copies of an even sample of its data need it.</summary>
    public static FittedSignal Describe(FrameFit fit, int mostSamples = Excerpt.MostSamples)
    {
        // The fit's own levels may have crossed.
        int[] rising = [.. Enumerable.Range(0, fit.LevelCount).OrderBy(level => fit.Levels[level])];
        int[] nodeLevels = [.. fit.Fit.Model.Kinetics.Nodes.Select(node => Array.IndexOf(rising, node.Level))];
        FittedSignal signal = new(
            [],
            nodeLevels,
            Array.ConvertAll(rising, level => fit.Levels[level]),
            Array.ConvertAll(rising, level => fit.Widths[level]),
            LevelRates(fit.Fit.Posterior.Pass, nodeLevels, fit.LevelCount))
        {
            Origin = fit.Set.Origin,
            Unit = fit.Set.Unit,
            Averaged = fit.Setup.Averaged,
            OutlierShare = Outliers.Share(fit.Estimate[Outliers.Odds.Name]),
            Blinks = fit.Setup.Blinks ? (Logistic(fit.Values[^2]), Logistic(fit.Values[^1])) : null,
            DarkSignal = fit.Setup.DarkSignal,
        };
        signal = WithNoise(signal, fit);
        return signal with
        {
            Molecules = Array.ConvertAll(
                Excerpt.Of(Array.ConvertAll(fit.Set.Signals, samples => samples.Length), mostSamples),
                part => Molecule(fit, signal, rising, part.Recording, part.Stretches)),
        };
    }

    private static FittedSignal WithNoise(FittedSignal signal, FrameFit fit)
    {
        if (fit.Instrument.Noise is not NormalNoise noise)
        {
            Counting counting = CountNoise.IsRatio(fit.Set.Records[0].Trace) ? Counting.TwoColours : Counting.OneColour;
            return signal with { Counting = counting, UsualCount = CountNoise.UsualCount(fit.Set) };
        }

        double Lag(int lag) => lag < noise.LagCount ? fit.Values[noise.FirstLag + lag] : 0;
        (_, double wide, double widest) = noise.TailShares(fit.Values);
        return signal with
        {
            Lags = (Lag(0), Lag(1)),
            Response = noise.Response is int place ? fit.Values[place] : fit.Gain,
            SlowNoise = fit.Setup.Term<SlowNoise>() is { } slow ? fit.Estimate.Coefficients[slow.Coefficients.Name] : null,
            Tails = (wide, widest),
        };
    }

    private static FittedMolecule Molecule(FrameFit fit, FittedSignal signal, int[] rising, int recording, (int Start, int Length)[] stretches)
    {
        double[] values = fit.ValuesOf(recording);
        INoise noise = fit.Instrument.Noise;
        SignalScale scale = fit.Set.Records[recording].Scale;

        // The samples less the baseline and the hum, which the copies then need not have.
        float[]? curve = fit.Curve(recording);
        float[] Flattened(int start, int length) =>
            [.. fit.Set.Signals[recording][start..(start + length)].Select((sample, t) => sample - (curve?[start + t] ?? 0))];
        return new(
            Array.ConvertAll(stretches, stretch => new Stretch(
                stretch.Start, Flattened(stretch.Start, stretch.Length), Light(fit, signal, recording, stretch.Start, stretch.Length))),
            Array.ConvertAll(rising, level => noise.Level(values, level)),
            Array.ConvertAll(rising, level => noise is NormalNoise normal ? Math.Sqrt(normal.CoreVariance(values, level)) : noise.Width(values, level)),
            fit.Set.Intervals[recording],
            random => fit.Fit.DrawChain(recording, random))
        {
            Rounding = signal.Counting == Counting.None ? scale.Rounding * scale.Unit / fit.Set.Unit : 0,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[]? Light(FrameFit fit, FittedSignal signal, int recording, int start, int length)
    {
        double? power = fit.Instrument.Noise is NormalNoise { BrightnessPower: int place } ? fit.Values[place] : null;
        if (power is null && signal.Counting != Counting.TwoColours)
        {
            return null;
        }

        TimeTrace trace = fit.Set.Records[recording].Trace;
        float[] light = new float[length];
        for (int t = 0; t < length; t++)
        {
            int frame = fit.Set.FrameOf(recording, start + t);
            light[t] = power is null
                ? (float)(trace.Donor![frame] + trace.Acceptor![frame]) : (float)Math.Exp(power.Value * fit.Set.LogBrightness(recording, start + t));
        }

        return light;
    }

    /// <summary>The rates between levels, with each node weighted by the time that was spent in it.</summary>
    private static double[] LevelRates(Pass pass, int[] nodeLevels, int levelCount)
    {
        double[] events = new double[levelCount * levelCount], times = new double[levelCount];
        foreach ((Chain chain, ChainGradient gradient) in pass.Chains.Zip(pass.ChainGradients))
        {
            for (int from = 0; from < chain.Size; from++)
            {
                times[nodeLevels[from]] += gradient.Time[from];
                for (int to = 0; to < chain.Size; to++)
                {
                    events[(nodeLevels[from] * levelCount) + nodeLevels[to]] += gradient.Time[from] * chain.Generator[(from * chain.Size) + to];
                }
            }
        }

        return [.. events.Select((count, cell) => times[cell / levelCount] > 0 ? count / times[cell / levelCount] : 0)];
    }
}

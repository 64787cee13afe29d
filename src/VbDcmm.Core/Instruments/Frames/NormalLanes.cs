using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames;

/// <summary>The densities of <see cref="NormalNoise"/> for one batch, and their sufficient statistics.</summary>
internal sealed unsafe class NormalLanes<TV> : INoiseLanes<TV> where TV : unmanaged, ILanes<TV>
{
    // Powers stop falling here, far under the outliers' density, so that nothing becomes subnormal.
    private const double LeastLog = -60, LeastRoot = 3e-7, LeastOutlierDensity = 1e-8;

    private readonly NormalNoise noise;
    private readonly FrameClass[] classes;
    private readonly Batch batch;
    private readonly Pass pass;
    private readonly Whitening<TV> whitening;
    private readonly ClassLanes* tables;
    private readonly FrameLanes* frames;
    private readonly Totals* totals;
    private readonly TV* powers, meanSlopes;
    private readonly TV wideWeight, widestWeight;
    private TV[]? lagSlopes;

    [MethodImpl(AggressiveOptimization)]
    public NormalLanes(NormalNoise noise, FrameClass[] classes, Batch batch, Pass pass, Scratch scratch)
    {
        (this.noise, this.classes, this.batch, this.pass) = (noise, classes, batch, pass);
        whitening = new(noise, batch, pass, scratch);
        tables = scratch.TakeCleared<ClassLanes>(classes.Length);
        frames = scratch.Take<FrameLanes>(batch.Frames);
        totals = scratch.TakeCleared<Totals>(1);
        powers = scratch.Take<TV>((long)classes.Length * batch.Frames);
        meanSlopes = scratch.TakeCleared<TV>(batch.Frames);

        double[] shared = pass.Values[0];
        (double core, double wide, double widest) = noise.TailShares(shared);
        wideWeight = TV.Of(wide / core / 2);
        widestWeight = TV.Of(widest / core / 4);
        LoadFrames(shared);
        double peak = Peak(shared);
        for (int lane = 0; lane < batch.Pieces.Length; lane++)
        {
            double[] values = pass.Values[batch.Pieces[lane].Recording];
            double[] variances = Variances(values);
            for (int kind = 0; kind < classes.Length; kind++)
            {
                var normal = new NormalClass(noise, classes[kind], values, variances);
                double inverseWidth = 1 / Math.Sqrt(normal.Variance);
                Lanes.Set(ref tables[kind].Mean, lane, normal.Mean);
                Lanes.Set(ref tables[kind].InverseWidth, lane, inverseWidth);
                Lanes.Set(ref tables[kind].Peak, lane, peak * inverseWidth);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Densities(int start, TV* densities)
    {
        // One exponential serves all three widths of heavy tails: each is the fourth power of the next wider.
        var sharpness = TV.Of(noise.Setup.HeavyTails ? 0.25 : 1);
        TV* power = PowersOf(start);
        for (ClassLanes* table = tables, lastTable = tables + classes.Length; table < lastTable; table++)
        {
            (TV mean, TV inverseWidth) = (table->Mean, table->InverseWidth * sharpness);
            for (FrameLanes* frame = frames + start, end = frame + Block.Length; frame < end; frame++, power++)
            {
                *power = Bell((frame->Sample - mean) * (inverseWidth * frame->Sharpness));
            }
        }

        DensitiesAgain(start, densities);
    }

    [MethodImpl(AggressiveOptimization)]
    public void DensitiesAgain(int start, TV* densities)
    {
        if (noise.Setup.HeavyTails)
        {
            FromPowers<Yes>(start, densities);
        }
        else
        {
            FromPowers<No>(start, densities);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Collect(int start, TV* slopes)
    {
        if (noise.Setup.HeavyTails)
        {
            Collect<Yes>(start, slopes);
        }
        else
        {
            Collect<No>(start, slopes);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public NoiseSlopes Slopes(int lane)
    {
        double[] values = pass.Values[batch.Pieces[lane].Recording];
        double[] variances = Variances(values);
        double[] gradient = new double[noise.Parameters.Count], information = new double[noise.Parameters.Count];
        double peak = Peak(values);
        double logScale = -Lanes.Get(totals->Seen, lane) * Math.Log(noise.Set.Unit);
        double regular = 0, precision = 0;
        for (int kind = 0; kind < classes.Length; kind++)
        {
            ClassLanes* table = tables + kind;
            var normal = new NormalClass(noise, classes[kind], values, variances);
            double inverseWidth = 1 / Math.Sqrt(normal.Variance);
            double count = Lanes.Get(table->Frames, lane);
            double squares = Lanes.Get(table->Squares, lane);
            double classPrecision = Lanes.Get(table->Precision, lane) / normal.Variance;
            normal.AddSlopes(Lanes.Get(table->MeanSlope, lane), squares - count, count, classPrecision, gradient, information);
            logScale += count * ((peak * inverseWidth / Lanes.Get(table->Peak, lane)) - 1);
            logScale -= squares * ((inverseWidth / Lanes.Get(table->InverseWidth, lane)) - 1);
            regular += count;
            precision += classPrecision;
        }

        AddSharedSlopes(lane, values, regular, gradient, information);
        logScale += noise.LogGapPrior(values, batch.Pieces[lane].Length, gradient, information);
        return new(logScale, gradient, information, whitening.TermSlopes(lane, meanSlopes, precision / batch.Pieces[lane].Length));
    }

    public void Residuals(int lane, Span<float> whitened, Span<float> slopes)
    {
        Whitening<TV>.CopyLane(whitening.Samples, lane, whitened);
        Whitening<TV>.CopyLane(meanSlopes, lane, slopes);
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Bell(TV deviation) =>
        LaneMath.Exp2Single(LaneMath.Max(deviation * TV.Of(-0.5 / LaneMath.Ln2) * deviation, TV.Of(LeastLog / LaneMath.Ln2)));

    [MethodImpl(AggressiveInlining)]
    private static TV FourthPower(TV x)
    {
        x = LaneMath.Max(x, TV.Of(LeastRoot));
        x *= x;
        return x * x;
    }

    private double Peak(double[] values) => (1 - Outliers.Share(values[noise.Outlier])) * noise.TailShares(values).Core / Math.Sqrt(2 * Math.PI);

    private double[] Variances(double[] values)
    {
        double[] variances = new double[noise.Setup.LevelCount];
        for (int level = 0; level < variances.Length; level++)
        {
            variances[level] = noise.CoreVariance(values, level);
        }

        return variances;
    }

    [MethodImpl(AggressiveInlining)]
    private TV* PowersOf(int start) => powers + ((long)start * classes.Length);

    [MethodImpl(AggressiveOptimization)]
    private void FromPowers<TTails>(int start, TV* densities) where TTails : IFlag
    {
        (TV wideShare, TV widestShare) = (wideWeight, widestWeight);
        nint length = classes.Length * Block.Length;
        TV* power = PowersOf(start);
        for (FrameLanes* frame = frames + start, end = frame + Block.Length; frame < end; frame++, power++, densities++)
        {
            (TV sharpness, TV floor) = (frame->Sharpness, frame->Floor);
            ClassLanes* table = tables;
            for (nint place = 0; place < length; place += Block.Length, table++)
            {
                TV shape = power[place];
                if (TTails.IsSet)
                {
                    TV wide = FourthPower(shape);
                    shape = TV.MulAdd(widestShare, shape, wideShare * wide) + FourthPower(wide);
                }

                densities[place] = TV.MulAdd(shape, table->Peak * sharpness, floor);
            }

            densities[length] = frame->Dark;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void LoadFrames(double[] shared)
    {
        const double BroadShare = NormalNoise.BroadShareOfBlinks;
        FrameSetup setup = noise.Setup;
        TV* signal = Whitening<TV>.Pointer(noise.Set.SignalPlane[batch.Index]), seen = Whitening<TV>.Pointer(noise.Set.SeenPlane[batch.Index]);
        TV* logBrightness = noise.BrightnessPower is null ? null : Whitening<TV>.Pointer(noise.Set.BrightnessPlane[batch.Index]);
        TV* samples = whitening.Samples;
        TV one = TV.Of(1), outlierShare = TV.Of(Outliers.Share(shared[noise.Outlier]));
        var brightnessPower = TV.Of(noise.BrightnessPower is int place ? shared[place] : 0);

        // Outliers and blinks have a Cauchy density that spans the levels. It is proper, so a real level, however far, does better.
        double reach = ((setup.Levels[^1] - setup.Levels[0]) / 2) + (2 * setup.Width);
        TV middle = TV.Of((setup.Levels[0] + setup.Levels[^1]) / 2), inverseReach = TV.Of(1 / reach), cauchyPeak = TV.Of(1 / (Math.PI * reach));
        bool darkIsKnown = setup.DarkSignal is not null;
        (double mean, double width) = setup.DarkSignal ?? (0, 1);
        TV darkMean = TV.Of(mean), darkSharpness = TV.Of(1 / width), darkPeak = TV.Of((1 - BroadShare) / (width * Math.Sqrt(2 * Math.PI)));
        TV count = default, squares = default;
        FrameLanes* frame = frames;
        for (int t = 0, end = batch.Frames; t < end; t++, frame++)
        {
            TV present = seen[t];
            TV distance = (signal[t] - middle) * inverseReach;
            TV broad = present * LaneMath.Max(cauchyPeak / TV.MulAdd(distance, distance, one), TV.Of(LeastOutlierDensity));
            TV dark = darkIsKnown ? TV.MulAdd(Bell((signal[t] - darkMean) * darkSharpness) * present, darkPeak, broad * TV.Of(BroadShare)) : broad;
            TV log = logBrightness is null ? default : logBrightness[t];
            frame->Sample = samples[t];
            frame->Sharpness = logBrightness is null ? present : present * LaneMath.Exp(brightnessPower * log);
            frame->Outlier = broad * outlierShare;
            frame->Floor = TV.MulAdd(broad, outlierShare, one - present);
            frame->Dark = dark + (one - present);
            frame->LogBrightness = log;
            count += present;
            squares = TV.MulAdd(log, log, squares);
        }

        totals->Seen = count;
        totals->BrightnessSquares = squares;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Collect<TTails>(int start, TV* slope) where TTails : IFlag
    {
        TV* power = PowersOf(start);
        TV outliers = default, brightnessSlope = default, wideCount = default, widestCount = default;
        for (ClassLanes* table = tables, lastTable = tables + classes.Length; table < lastTable; table++)
        {
            (TV mean, TV classInverseWidth, TV peak) = (table->Mean, table->InverseWidth, table->Peak);
            TV count = default, meanSlope = default, squares = default, precision = default;
            TV* frameSlope = meanSlopes + start;
            for (FrameLanes* frame = frames + start, end = frame + Block.Length; frame < end; frame++, power++, slope++, frameSlope++)
            {
                TV inverseWidth = classInverseWidth * frame->Sharpness;
                TV deviation = (frame->Sample - mean) * inverseWidth;
                TV weight = *slope * peak * frame->Sharpness;
                TV posterior = weight * *power;
                TV pull = posterior;
                if (TTails.IsSet)
                {
                    TV fourth = FourthPower(*power);
                    TV core = weight * FourthPower(fourth);
                    TV wide = weight * wideWeight * fourth;
                    TV widest = posterior * widestWeight;
                    posterior = core + wide + widest;
                    pull = TV.MulAdd(widest, TV.Of(1.0 / 16), TV.MulAdd(wide, TV.Of(1.0 / 4), core));
                    wideCount += wide;
                    widestCount += widest;
                    precision += pull;
                }

                TV first = pull * deviation;
                TV second = first * deviation;
                TV towardMean = first * inverseWidth;
                count += posterior;
                meanSlope += towardMean;
                squares += second;
                *frameSlope += towardMean;
                brightnessSlope = TV.MulAdd(posterior - second, &frame->LogBrightness, brightnessSlope);
                outliers = TV.MulAdd(*slope, &frame->Outlier, outliers);
            }

            table->Frames += count;
            table->Precision += TTails.IsSet ? precision : count;
            table->MeanSlope += meanSlope;
            table->Squares += squares;
        }

        totals->Outliers += outliers;
        totals->BrightnessSlope += brightnessSlope;
        totals->Wide += wideCount;
        totals->Widest += widestCount;
    }

    private void AddSharedSlopes(int lane, double[] values, double regular, double[] gradient, double[] information)
    {
        double outliers = Lanes.Get(totals->Outliers, lane);
        (gradient[noise.Outlier], information[noise.Outlier]) = Outliers.OddsSlope(Outliers.Share(values[noise.Outlier]), outliers, outliers + regular);
        if (noise.Setup.HeavyTails)
        {
            (_, double wide, double widest) = noise.TailShares(values);
            (gradient[noise.FirstTail], information[noise.FirstTail]) = Outliers.OddsSlope(wide, Lanes.Get(totals->Wide, lane), regular);
            (gradient[noise.FirstTail + 1], information[noise.FirstTail + 1]) = Outliers.OddsSlope(widest, Lanes.Get(totals->Widest, lane), regular);
        }

        if (noise.BrightnessPower is int place)
        {
            gradient[place] = Lanes.Get(totals->BrightnessSlope, lane);
            information[place] = 2 * Lanes.Get(totals->BrightnessSquares, lane);
        }

        lagSlopes ??= [.. Enumerable.Range(1, noise.LagCount).Select(lag => whitening.LagSlope(lag, meanSlopes))];
        for (int lag = 0; lag < lagSlopes.Length; lag++)
        {
            gradient[noise.FirstLag + lag] += Lanes.Get(lagSlopes[lag], lane);
        }
    }

    private struct ClassLanes
    {
        public TV Mean, InverseWidth, Peak, Frames, Precision, MeanSlope, Squares;
    }

    /// <summary>A missing frame has no sharpness, and a floor and a dark density of 1.</summary>
    private struct FrameLanes
    {
        public TV Sample, Sharpness, Floor, Outlier, Dark, LogBrightness;
    }

    private struct Totals
    {
        public TV Seen, Outliers, Wide, Widest, BrightnessSlope, BrightnessSquares;
    }
}

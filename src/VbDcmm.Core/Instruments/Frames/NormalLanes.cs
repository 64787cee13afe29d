using System.Runtime.CompilerServices;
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
    private readonly TV* signal, seen, logBrightness, powers, meanSlopes;
    private readonly TV outlierShare, wideWeight, widestWeight, brightnessPower, middle, inverseReach, cauchyPeak;
    private TV[]? lagSlopes;

    [MethodImpl(AggressiveOptimization)]
    public NormalLanes(NormalNoise noise, FrameClass[] classes, Batch batch, Pass pass, Scratch scratch)
    {
        (this.noise, this.classes, this.batch, this.pass) = (noise, classes, batch, pass);
        whitening = new(noise, batch, pass, scratch);
        signal = Whitening<TV>.Pointer(noise.Set.SignalPlane[batch.Index]);
        seen = Whitening<TV>.Pointer(noise.Set.SeenPlane[batch.Index]);
        logBrightness = noise.BrightnessPower is null ? null : Whitening<TV>.Pointer(noise.Set.BrightnessPlane[batch.Index]);
        tables = scratch.TakeCleared<ClassLanes>(classes.Length);
        frames = scratch.Take<FrameLanes>(Block.Length);
        totals = scratch.TakeCleared<Totals>(1);
        powers = scratch.Take<TV>(classes.Length * Block.Length);
        meanSlopes = scratch.Take<TV>(batch.Frames);

        double[] shared = pass.Values[0];
        (double core, double wide, double widest) = noise.TailShares(shared);
        outlierShare = TV.Of(Outliers.Share(shared[noise.Outlier]));
        wideWeight = TV.Of(wide / core / 2);
        widestWeight = TV.Of(widest / core / 4);
        brightnessPower = TV.Of(noise.BrightnessPower is int place ? shared[place] : 0);

        // Outliers and blinks have a Cauchy density that spans the levels. It is proper, so a real level, however far, does better.
        FrameSetup setup = noise.Setup;
        double reach = ((setup.Levels[^1] - setup.Levels[0]) / 2) + (2 * setup.Width);
        (middle, inverseReach, cauchyPeak) = (TV.Of((setup.Levels[0] + setup.Levels[^1]) / 2), TV.Of(1 / reach), TV.Of(1 / (Math.PI * reach)));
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
        LoadFrames(start, densities + (classes.Length * Block.Length));
        if (noise.Setup.HeavyTails)
        {
            TailedDensities(densities);
            return;
        }

        TV* power = powers;
        for (ClassLanes* table = tables, lastTable = tables + classes.Length; table < lastTable; table++)
        {
            (TV mean, TV inverseWidth, TV peak) = (table->Mean, table->InverseWidth, table->Peak);
            for (FrameLanes* frame = frames, lastFrame = frames + Block.Length; frame < lastFrame; frame++, power++, densities++)
            {
                TV shape = *power = Bell((frame->Sample - mean) * (inverseWidth * frame->Sharpness), 1);
                *densities = TV.MulAdd(shape, peak * frame->Height, frame->Floor);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Collect(int start, TV* slopes)
    {
        for (FrameLanes* frame = frames; frame < frames + Block.Length; frame++)
        {
            (frame->MeanSlope, frame->SharpnessSlope, frame->FloorSlope) = (default, default, default);
        }

        for (int kind = 0; kind < classes.Length; kind++)
        {
            CollectClass(tables + kind, powers + (kind * Block.Length), slopes + (kind * Block.Length));
        }

        TV outliers = default, brightnessSlope = default, brightnessSquares = default;
        for (int t = 0; t < Block.Length; t++)
        {
            meanSlopes[start + t] = frames[t].MeanSlope;
            outliers = TV.MulAdd(frames[t].FloorSlope * frames[t].Floor, seen[start + t], outliers);
            if (logBrightness is not null)
            {
                brightnessSlope = TV.MulAdd(frames[t].SharpnessSlope, logBrightness[start + t], brightnessSlope);
                brightnessSquares = TV.MulAdd(logBrightness[start + t], logBrightness[start + t], brightnessSquares);
            }

            totals->Seen += seen[start + t];
        }

        totals->Outliers += outliers;
        totals->BrightnessSlope += brightnessSlope;
        totals->BrightnessSquares += brightnessSquares;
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

    /// <summary>The shape of a normal that is so many times as wide.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Bell(TV deviation, double width) =>
        LaneMath.Exp2Single(LaneMath.Max(deviation * TV.Of(-0.5 / LaneMath.Ln2 / (width * width)) * deviation, TV.Of(LeastLog / LaneMath.Ln2)));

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

    /// <summary>One exponential serves all three widths: each is the fourth power of the next wider.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void TailedDensities(TV* densities)
    {
        (TV wideShare, TV widestShare) = (wideWeight, widestWeight);
        TV* power = powers;
        for (ClassLanes* table = tables, lastTable = tables + classes.Length; table < lastTable; table++)
        {
            (TV mean, TV inverseWidth, TV peak) = (table->Mean, table->InverseWidth, table->Peak);
            for (FrameLanes* frame = frames, lastFrame = frames + Block.Length; frame < lastFrame; frame++, power++)
            {
                *power = Bell((frame->Sample - mean) * (inverseWidth * frame->Sharpness), 4);
            }

            power -= Block.Length;
            for (FrameLanes* frame = frames, lastFrame = frames + Block.Length; frame < lastFrame; frame++, power++, densities++)
            {
                TV wide = FourthPower(*power);
                TV shape = TV.MulAdd(widestShare, *power, wideShare * wide) + FourthPower(wide);
                *densities = TV.MulAdd(shape, peak * frame->Height, frame->Floor);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void LoadFrames(int start, TV* blinkDensities)
    {
        var one = TV.Of(1);
        for (int t = 0; t < Block.Length; t++)
        {
            TV present = seen[start + t];
            TV distance = (signal[start + t] - middle) * inverseReach;
            TV broad = present * LaneMath.Max(cauchyPeak / TV.MulAdd(distance, distance, one), TV.Of(LeastOutlierDensity));
            TV sharpness = logBrightness is null ? one : LaneMath.Exp(brightnessPower * logBrightness[start + t]);
            frames[t].Sample = whitening.Samples[start + t];
            frames[t].Sharpness = sharpness;
            frames[t].Height = sharpness * present;
            frames[t].Floor = TV.MulAdd(broad, outlierShare, one - present);
            blinkDensities[t] = (noise.Setup.DarkSignal is null ? broad : DarkDensity(signal[start + t], present, broad)) + (one - present);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private TV DarkDensity(TV sample, TV present, TV broad)
    {
        const double BroadShare = NormalNoise.BroadShareOfBlinks;
        (double mean, double width) = noise.Setup.DarkSignal!.Value;
        TV deviation = (sample - TV.Of(mean)) * TV.Of(1 / width);
        TV normal = Bell(deviation, 1);
        return TV.MulAdd(normal * present, TV.Of((1 - BroadShare) / (width * Math.Sqrt(2 * Math.PI))), broad * TV.Of(BroadShare));
    }

    [MethodImpl(AggressiveOptimization)]
    private void CollectClass(ClassLanes* table, TV* power, TV* slope)
    {
        bool heavyTails = noise.Setup.HeavyTails;
        TV count = default, meanSlope = default, squares = default, precision = default, wideCount = default, widestCount = default;
        for (FrameLanes* frame = frames; frame < frames + Block.Length; frame++, power++, slope++)
        {
            TV inverseWidth = table->InverseWidth * frame->Sharpness;
            TV deviation = (frame->Sample - table->Mean) * inverseWidth;
            TV weight = *slope * table->Peak * frame->Height;
            TV posterior = weight * *power;
            TV pull = posterior;
            if (heavyTails)
            {
                TV fourth = FourthPower(*power);
                TV core = weight * FourthPower(fourth);
                TV wide = weight * wideWeight * fourth;
                TV widest = posterior * widestWeight;
                posterior = core + wide + widest;
                pull = TV.MulAdd(widest, TV.Of(1.0 / 16), TV.MulAdd(wide, TV.Of(1.0 / 4), core));
                wideCount += wide;
                widestCount += widest;
            }

            TV first = pull * deviation;
            TV second = first * deviation;
            TV towardMean = first * inverseWidth;
            count += posterior;
            precision += pull;
            meanSlope += towardMean;
            squares += second;
            frame->MeanSlope += towardMean;
            frame->SharpnessSlope += posterior - second;
            frame->FloorSlope += *slope;
        }

        table->Frames += count;
        table->Precision += precision;
        table->MeanSlope += meanSlope;
        table->Squares += squares;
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

    private struct FrameLanes
    {
        public TV Sample, Sharpness, Height, Floor, MeanSlope, SharpnessSlope, FloorSlope;
    }

    private struct Totals
    {
        public TV Seen, Outliers, Wide, Widest, BrightnessSlope, BrightnessSquares;
    }
}

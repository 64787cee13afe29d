using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>Simulates a current behind a Gaussian filter, with noise, and idealises it as some like lists were idealised.</summary>
internal sealed class BlurredCopier
{
    // A copy need be no longer than this: its chance errors are averaged over many copies.
    private const int MostDwells = 4000, MostSamples = 1_000_000;

    // The filter is measured on a copy with so many dwells, in so many rounds.
    private const int MeasuredDwells = 8000, Rounds = 2;

    // A step is tabulated to so many widths of the filter on each side, at so many places between two samples.
    private const int Reach = 4, Phases = 32;

    private readonly DwellList like;
    private readonly Blur measured, filter;
    private readonly int[] levelOfNode;
    private readonly double[] noise, thresholdLevels;
    private readonly int length;

    private BlurredCopier(DwellList like, Blur measured, Blur filter, int[] levelOfNode, int length, double[] noise, double[] thresholdLevels) =>
        (this.like, this.measured, this.filter, this.levelOfNode, this.length, this.noise, this.thresholdLevels) =
            (like, measured, filter, levelOfNode, length, noise, thresholdLevels);

    /// <summary>Brief events distort what is measured of a filter. So the copies' filter is set until they measure as the lists did.</summary>
    /// <param name="lists">Of one kind; see <see cref="KindOf"/>.</param>
    /// <param name="nodes">Of the kinetics.</param>
    /// <param name="chain">About the true one.</param>
    /// <param name="random">The random numbers.</param>
    public static BlurredCopier For(DwellList[] lists, IReadOnlyList<Node> nodes, Chain chain, SeededRandom random)
    {
        Blur measured = MeanBlur(lists), filter = measured;
        int[] levelOfNode = [.. nodes.Select(node => Math.Min(node.Level, measured.Levels.Length - 1))];
        double dwells = lists.Sum(list => list.DwellCount), samples = lists.Sum(list => list.Duration) / measured.SampleTime;
        int SamplesFor(double count) => (int)Math.Min(MostSamples, count * samples / dwells);
        double[] white = new double[SamplesFor(MeasuredDwells)], levels = measured.Levels;
        Normal.Samples(random, white, 0, 1);
        for (int round = 0; round < Rounds; round++)
        {
            double[] signal = Signal(filter, levelOfNode, chain, Coloured(white, filter), white.Length, random);
            var crossings = Crossings.Measure(signal, levels, held: false);
            Blur seen = crossings.ToBlur(measured.SampleTime);
            double span = crossings.Height;
            levels = [.. measured.Levels.Select(level => crossings.Levels[0] + (level * span))];
            filter = filter with
            {
                RiseTime = filter.RiseTime * measured.RiseTime / seen.RiseTime,
                NoiseRise = filter.NoiseRise * measured.NoiseRise / seen.NoiseRise,
                Widths = [.. filter.Widths.Select((width, level) => width * measured.Widths[level] / (seen.Widths[level] + double.Epsilon))],
            };
        }

        return new(lists[0], measured, filter, levelOfNode, SamplesFor(Math.Min(dwells, MostDwells)), Coloured(white, filter), levels);
    }

    /// <summary>Lists with one key were recorded and idealised alike.</summary>
    public static object KindOf(DwellList list) =>
        (list.Variables, list.DeadTime, list.FrameTime, list.CriticalTime, list.Burst, list.Blur!.SampleTime, list.Blur.Levels.Length);

    public DwellList Copy(Chain chain, SeededRandom random)
    {
        double[] signal = Signal(filter, levelOfNode, chain, noise, length, random);
        List<Passage> passages = like.FrameTime is null
            ? BriefEvents.Restore(Crossings.Find(signal, thresholdLevels, interpolate: true), measured.RiseTime)
            : Crossings.Find(signal, thresholdLevels, interpolate: false);
        List<Interval> intervals = [];
        foreach (Passage passage in passages)
        {
            HalfAmplitude.Append(intervals, Math.Clamp(passage.Place!.Value + 1, 1, thresholdLevels.Length), passage.Length * filter.SampleTime);
        }

        return new DwellRule(like.DeadTime, like.CriticalTime, like.Burst).Apply(like.Name, intervals, cutAtEnds: true) with { Variables = like.Variables };
    }

    private static Blur MeanBlur(DwellList[] lists)
    {
        double Mean(Func<Blur, double> part) => lists.Sum(list => list.DwellCount * part(list.Blur!)) / lists.Sum(list => list.DwellCount);
        Blur first = lists[0].Blur!;
        return new(
            first.SampleTime,
            Mean(blur => blur.RiseTime),
            Mean(blur => blur.NoiseRise),
            [.. first.Levels.Select((_, level) => Mean(blur => blur.Levels[level]))],
            [.. first.Levels.Select((_, level) => Mean(blur => blur.Widths[level]))]);
    }

    /// <summary>With a standard deviation of 1.</summary>
    private static double[] Coloured(double[] white, Blur filter)
    {
        double[] smooth = SmoothedCurrent.Filter(white, filter.NoiseRise / Crossings.RisePerWidth);
        double size = Math.Sqrt(smooth.Average(value => value * value));
        return Array.ConvertAll(smooth, value => value / size);
    }

    /// <summary>The noise is read from a random place on, and round again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Signal(Blur filter, int[] levelOfNode, Chain chain, double[] noise, int length, SeededRandom random)
    {
        double[] signal = Steps(filter, levelOfNode, chain, length, random), levels = filter.Levels, widths = filter.Widths;
        for (int t = 0, place = random.Next(noise.Length), low = 0; t < length; t++, place = place + 1 == noise.Length ? 0 : place + 1)
        {
            low += low + 2 < levels.Length && signal[t] > levels[low + 1] ? 1 : low > 0 && signal[t] < levels[low] ? -1 : 0;
            signal[t] += noise[place] * double.Lerp(widths[low], widths[low + 1], (signal[t] - levels[low]) / (levels[low + 1] - levels[low]));
        }

        return signal;
    }

    /// <summary>Each jump adds its filtered step to the changes from sample to sample, which are then summed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Steps(Blur filter, int[] levelOfNode, Chain chain, int length, SeededRandom random)
    {
        double width = filter.RiseTime / Crossings.RisePerWidth;
        int reach = 1 + (int)(Reach * width), span = 2 * reach;
        double Risen(int t, int phase) =>
            t < 0 ? 0 : t == span - 1 ? 1 : SpecialFunctions.Erfc((reach - 1 - t + ((phase + 0.5) / Phases)) / (Math.Sqrt(2) * width)) / 2;
        double[] pulses = [.. from phase in Enumerable.Range(0, Phases) from t in Enumerable.Range(0, span) select Risen(t, phase) - Risen(t - 1, phase)];
        var walk = new ChainWalk(chain, filter.SampleTime, random);
        var changes = new double[length + span];
        changes[0] = filter.Levels[levelOfNode[walk.Node]];

        // A scheme that jumps in every sample has no dwells to copy.
        for (int jumps = 0; walk.NextJump < length && jumps < MostSamples; jumps++)
        {
            (double time, double before) = (walk.NextJump, filter.Levels[levelOfNode[walk.Node]]);
            walk.Jump();
            double height = filter.Levels[levelOfNode[walk.Node]] - before;
            for (int t = 0, first = (int)(time % 1 * Phases) * span; t < span && height != 0; t++)
            {
                changes[(int)time + t] += height * pulses[first + t];
            }
        }

        for (int t = 1; t < length; t++)
        {
            changes[t] += changes[t - 1];
        }

        return changes[..length];
    }
}

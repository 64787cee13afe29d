using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>
/// What every kind of exposure shares: the sums of a pass, and a level's normal density. Each adds the flat density of outliers,
/// a floor that keeps every weight within a few dozen powers of ten, so nothing underflows however wild a frame is.
/// </summary>
internal abstract unsafe class LevelFrames<TV>(int largestSize, Scratch scratch) : IFrameModel<TV> where TV : unmanaged, ILanes<TV>
{
    protected const double AnyPresent = SegmentedSignal<TV>.Missing / 2;

    private const int Moments = 5;
    private const double Negligible = -80;

    private readonly TV* moments = scratch.Take<TV>(largestSize * Moments);

    public int Size => Model.Size;

    protected LevelPosterior Model { get; private set; } = null!;

    /// <summary>The expected steps from i to j, at [j * N + i].</summary>
    protected TV* Steps { get; } = scratch.Take<TV>(largestSize * largestSize);

    /// <summary>Takes the weights for the next pass, and clears the sums.</summary>
    public void Load(LevelPosterior weights)
    {
        Model = weights;
        new Span<TV>(Steps, Size * Size).Clear();
        new Span<TV>(moments, Size * Moments).Clear();
    }

    public abstract void Weigh(TV* signal, int rows, TV* weights);

    public abstract void Collect(TV* signal, int rows, TV* posterior);

    /// <summary>Writes what the pass collected.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Read(LevelTally tally)
    {
        (tally.Outliers, tally.Straddlers) = (0, 0);
        for (int j = 0; j < Size; j++)
        {
            TV* sums = moments + (j * Moments);
            double frames = Lanes.Sum(sums[0]), divisor = Math.Max(frames, 1e-12), shift = Lanes.Sum(sums[1]) / divisor;
            tally.Frames[j] = frames;
            tally.Means[j] = Model.Means[j] + shift;
            tally.Variances[j] = Math.Max(0, (Lanes.Sum(sums[2]) / divisor) - (shift * shift));
            tally.Outliers += Lanes.Sum(sums[3]);
            tally.Straddlers += Lanes.Sum(sums[4]);
            for (int i = 0; i < Size; i++)
            {
                tally.Steps[(i * Size) + j] = Lanes.Sum(Steps[(j * Size) + i]);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    protected static TV Normal(TV distance, TV curvature, TV peak)
    {
        TV log = TV.MulAdd(distance * distance, curvature, peak);
        return TV.IfLess(log, TV.Of(Negligible), default, LaneMath.Exp(log));
    }

    /// <summary>
    /// Adds a block's sums for the frames that end on a level. Moments about the old mean lose no digits, even for a narrow level far from the origin.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    protected void Add(int level, TV frames, TV first, TV second, TV present, TV straddlers)
    {
        TV* sums = moments + (level * Moments);
        sums[0] += frames;
        sums[1] += first;
        sums[2] += second;
        sums[3] += present - frames - straddlers;
        sums[4] += straddlers;
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Filtering;

/// <summary>
/// Emissions of frames that are instants: normal about the level at the frame's end, plus the flat density of outliers.
/// That floor keeps every weight within a few dozen powers of ten, so nothing underflows however wild a frame is.
/// </summary>
internal sealed unsafe class InstantFrames<TV>(int rowCount, int largestSize, Scratch scratch) : IFrameModel<TV> where TV : unmanaged, ILanes<TV>
{
    private const int Moments = 4;
    private const double Negligible = -80, AnyPresent = SegmentedSignal<TV>.Missing / 2;

    // For each row and level: the chance that the frame is no outlier, given the level.
    private readonly TV* inlier = scratch.Take<TV>(rowCount * largestSize);
    private readonly TV* steps = scratch.Take<TV>(largestSize * largestSize);
    private readonly TV* moments = scratch.Take<TV>(largestSize * Moments);
    private LevelPosterior model = null!;

    public int Size => model.Size;

    /// <summary>Takes the weights for the next pass, and clears the sums.</summary>
    public void Load(LevelPosterior weights)
    {
        model = weights;
        new Span<TV>(steps, Size * Size).Clear();
        new Span<TV>(moments, Size * Moments).Clear();
    }

    [MethodImpl(AggressiveOptimization)]
    public void Weigh(TV* signal, int rows, TV* weights)
    {
        int n = Size;
        TV outlier = TV.Of(model.Outlier);
        TV* column = stackalloc TV[n];
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                column[i] = TV.Of(model.Steps[(i * n) + j]);
            }

            TV mean = TV.Of(model.Means[j]), peak = TV.Of(model.LogPeaks[j]);
            TV curvature = TV.Of(-0.5 / (model.Widths[j] * model.Widths[j]));
            TV* cell = weights + j, share = inlier + (j * rows);
            for (int row = 0; row < rows; row++)
            {
                TV distance = signal[row] - mean, log = TV.MulAdd(distance * distance, curvature, peak);
                TV normal = TV.IfLess(log, TV.Of(Negligible), default, LaneMath.Exp(log)), density = normal + outlier;
                share[row] = normal / density;
                density = TV.IfLess(signal[row], TV.Of(AnyPresent), density, TV.Of(1));
                for (int i = 0; i < n; i++, cell += n)
                {
                    *cell = column[i] * density;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Collect(TV* signal, int rows, TV* posterior)
    {
        int n = Size;
        for (int j = 0; j < n; j++)
        {
            // Moments about the old mean lose no digits, even for a narrow level far from the origin.
            TV mean = TV.Of(model.Means[j]), frames = default, first = default, second = default, all = default;
            TV* cell = posterior + j, share = inlier + (j * rows), into = steps + (j * n);
            for (int row = 0; row < rows; row++)
            {
                TV here = default;
                for (int i = 0; i < n; i++, cell += n)
                {
                    here += *cell;
                    into[i] += *cell;
                }

                TV distance = signal[row] - mean, weight = here * share[row], pull = weight * distance;
                frames += weight;
                first += pull;
                second = TV.MulAdd(pull, distance, second);
                all += TV.IfLess(signal[row], TV.Of(AnyPresent), here, default);
            }

            TV* sums = moments + (j * Moments);
            sums[0] += frames;
            sums[1] += first;
            sums[2] += second;
            sums[3] += all - frames;
        }
    }

    /// <summary>Writes what the pass collected.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Read(LevelTally tally)
    {
        tally.Outliers = 0;
        for (int j = 0; j < Size; j++)
        {
            TV* sums = moments + (j * Moments);
            double frames = Lanes.Sum(sums[0]), divisor = Math.Max(frames, 1e-12), shift = Lanes.Sum(sums[1]) / divisor;
            tally.Frames[j] = frames;
            tally.Means[j] = model.Means[j] + shift;
            tally.Variances[j] = Math.Max(0, (Lanes.Sum(sums[2]) / divisor) - (shift * shift));
            tally.Outliers += Lanes.Sum(sums[3]);
            for (int i = 0; i < Size; i++)
            {
                tally.Steps[(i * Size) + j] = Lanes.Sum(steps[(j * Size) + i]);
            }
        }
    }
}

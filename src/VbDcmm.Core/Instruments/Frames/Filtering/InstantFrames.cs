using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>Emissions of frames that are instants: normal about the level at the frame's end.</summary>
internal sealed unsafe class InstantFrames<TV>(int rowCount, int largestSize, Scratch scratch) : LevelFrames<TV>(largestSize, scratch)
    where TV : unmanaged, ILanes<TV>
{
    // For each row and level: the chance that the frame is no outlier, given the level.
    private readonly TV* inlier = scratch.Take<TV>(rowCount * largestSize);

    [MethodImpl(AggressiveOptimization)]
    public override void Weigh(TV* signal, int rows, TV* weights)
    {
        int n = Size;
        TV outlier = TV.Of(Model.Outlier);
        TV* column = stackalloc TV[n];
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                column[i] = TV.Of(Model.Steps[(i * n) + j]);
            }

            TV mean = TV.Of(Model.Means[j]), peak = TV.Of(Model.LogPeaks[j]);
            TV curvature = TV.Of(-0.5 / (Model.Widths[j] * Model.Widths[j]));
            TV* cell = weights + j, share = inlier + (j * rows);
            for (int row = 0; row < rows; row++)
            {
                TV normal = Normal(signal[row] - mean, curvature, peak), density = normal + outlier;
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
    public override void Collect(TV* signal, int rows, TV* posterior)
    {
        int n = Size;
        for (int j = 0; j < n; j++)
        {
            TV mean = TV.Of(Model.Means[j]), frames = default, first = default, second = default, all = default;
            TV* cell = posterior + j, share = inlier + (j * rows), into = Steps + (j * n);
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

            Add(j, frames, first, second, all, default);
        }
    }
}

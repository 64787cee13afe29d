using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>
/// Emissions of frames that average over their exposure: normal if both edges are on one level, and otherwise as <see cref="Straddles"/> says.
/// </summary>
internal sealed unsafe class AveragedFrames<TV>(int rowCount, int largestSize, Scratch scratch) : LevelFrames<TV>(largestSize, scratch)
    where TV : unmanaged, ILanes<TV>
{
    // For each row and pair of edges: the chance that the frame is no outlier, given those edges.
    private readonly TV* inlier = scratch.Take<TV>(rowCount * largestSize * largestSize);

    // For each level and row: the level's distribution function at the frame.
    private readonly TV* below = scratch.Take<TV>(rowCount * largestSize);

    [MethodImpl(AggressiveOptimization)]
    public override void Weigh(TV* signal, int rows, TV* weights)
    {
        int n = Size;
        Straddles straddles = Model.Straddles;
        TV outlier = TV.Of(Model.Outlier);
        for (int j = 0; j < n; j++)
        {
            TV mean = TV.Of(Model.Means[j]), peak = TV.Of(Model.LogPeaks[j]), curvature = TV.Of(-0.5 / (Model.Widths[j] * Model.Widths[j]));
            TV edge = TV.Of(straddles.Means[j]), precision = TV.Of(1 / straddles.Widths[j]), stay = TV.Of(Model.Steps[j * (n + 1)]);
            TV* here = below + (j * rows);
            for (int row = 0, cell = j * (n + 1); row < rows; row++, cell += n * n)
            {
                TV normal = Normal(signal[row] - mean, curvature, peak), density = normal + outlier;
                inlier[cell] = normal / density;
                weights[cell] = stay * TV.IfLess(signal[row], TV.Of(AnyPresent), density, TV.Of(1));
                here[row] = Phi((signal[row] - edge) * precision);
            }

            for (int i = 0; i < j; i++)
            {
                TV height = TV.Of(Model.Inlier / straddles.Area(i, j)), there = TV.Of(Model.Steps[(i * n) + j]), back = TV.Of(Model.Steps[(j * n) + i]);
                for (int row = 0, start = 0; row < rows; row++, start += n * n)
                {
                    TV gap = below[(i * rows) + row] - here[row], between = LaneMath.Max(gap, default(TV) - gap) * height, density = between + outlier;
                    inlier[start + (i * n) + j] = inlier[start + (j * n) + i] = between / density;
                    density = TV.IfLess(signal[row], TV.Of(AnyPresent), density, TV.Of(1));
                    weights[start + (i * n) + j] = there * density;
                    weights[start + (j * n) + i] = back * density;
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
            TV mean = TV.Of(Model.Means[j]), frames = default, first = default, second = default, present = default, straddlers = default;
            TV* into = Steps + (j * n);
            for (int row = 0, cell = j; row < rows; row++)
            {
                TV distance = signal[row] - mean, weight = posterior[cell + (j * n)] * inlier[cell + (j * n)], pull = weight * distance;
                TV here = default, inliers = default;
                for (int i = 0; i < n; i++, cell += n)
                {
                    here += posterior[cell];
                    into[i] += posterior[cell];
                    inliers = TV.MulAdd(posterior[cell], inlier[cell], inliers);
                }

                frames += weight;
                first += pull;
                second = TV.MulAdd(pull, distance, second);
                straddlers += inliers - weight;
                present += TV.IfLess(signal[row], TV.Of(AnyPresent), here, default);
            }

            Add(j, frames, first, second, present, straddlers);
        }
    }

    /// <summary>The normal distribution function, to 1e-7 (Abramowitz and Stegun, 26.2.17).</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Phi(TV z)
    {
        TV one = TV.Of(1), t = one / TV.MulAdd(LaneMath.Max(z, default(TV) - z), TV.Of(0.2316419), one);
        TV series = TV.MulAdd(TV.MulAdd(t, TV.Of(1.330274429), TV.Of(-1.821255978)), t, TV.Of(1.781477937));
        series = TV.MulAdd(TV.MulAdd(series, t, TV.Of(-0.356563782)), t, TV.Of(0.319381530));
        TV tail = series * t * Normal(z, TV.Of(-0.5), TV.Of(-MathNet.Numerics.Constants.LogSqrt2Pi));
        return TV.IfLess(z, default, tail, one - tail);
    }
}

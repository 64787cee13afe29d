using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Markov;

/// <summary>
/// A signal cut into equal segments, one to a vector lane. A block is as many consecutive segments as there are lanes,
/// and its row r holds frame r of each. Blocks are short, so that the work on one stays in the cache.
/// </summary>
internal sealed unsafe class SegmentedSignal<TV> where TV : unmanaged, ILanes<TV>
{
    /// <summary>Stands for a missing frame, and pads the end. Values are clipped far below it.</summary>
    public const double Missing = 1e30;

    private const double Clip = 1e12;
    private const int MostRows = 512;

    private readonly TV* values;

    /// <summary>Stores (signal - origin) / unit. The lanes must be doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SegmentedSignal(ReadOnlySpan<double> signal, double origin, double unit, Scratch scratch)
    {
        FrameCount = signal.Length;
        BlockCount = ((FrameCount - 1) / (MostRows * TV.Count)) + 1;
        RowCount = ((FrameCount - 1) / (BlockCount * TV.Count)) + 1;
        values = scratch.Take<TV>((long)BlockCount * RowCount);
        for (int segment = 0; segment < BlockCount * TV.Count; segment++)
        {
            double* lane = (double*)Block(segment / TV.Count) + (segment % TV.Count);
            for (int row = 0, length = Length(segment); row < RowCount; row++)
            {
                double value = row < length ? (signal[(segment * RowCount) + row] - origin) / unit : double.NaN;
                lane[row * TV.Count] = Math.Abs(value) < Clip ? value : double.IsNaN(value) ? Missing : Clip;
            }
        }
    }

    public int FrameCount { get; }

    public int BlockCount { get; }

    public int RowCount { get; }

    public TV* Block(int block) => values + ((long)block * RowCount);

    /// <summary>The frames of a segment that are not padding.</summary>
    public int Length(int segment) => (int)Math.Clamp(FrameCount - ((long)segment * RowCount), 0, RowCount);
}

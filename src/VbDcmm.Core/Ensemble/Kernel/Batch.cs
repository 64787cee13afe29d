using System.Runtime.CompilerServices;
using VbDcmm.Ensemble.Model;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Kernel;

/// <summary>
/// Traces side by side, one in each lane. Where there are too few to fill a vector they are repeated, and each copy runs
/// another model. Past its end, a trace's frames are missing.
/// </summary>
internal sealed unsafe class Batch<TV> where TV : unmanaged, ILanes<TV>
{
    public Batch(Recordings data, int first, Scratch memory)
    {
        First = first;
        Width = Math.Min(TV.Count, data.Count - first);
        Lengths = [.. Enumerable.Range(0, TV.Count).Select(lane => data.Items[Trace(lane)].Signal.Length)];
        Frames = memory.Take<TV>(2L * Length);
        Read(data);
    }

    public int First { get; }

    /// <summary>The number of different traces.</summary>
    public int Width { get; }

    /// <summary>The models that one sweep can run.</summary>
    public int Copies => TV.Count / Width;

    /// <summary>Each lane's frames.</summary>
    public int[] Lengths { get; }

    public int Length => Lengths[0];

    /// <summary>For each frame, its signal and then its sharpness, which is 0 where it is missing.</summary>
    public TV* Frames { get; }

    /// <summary>[frame, N, N], for the noise that is loaded.</summary>
    public TV* Densities { get; set; }

    public int Trace(int lane) => First + (lane % Width);

    /// <summary>Lays the traces' frames out in the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Recordings data)
    {
        for (int t = 0; t < Length; t++)
        {
            for (int lane = 0; lane < Width; lane++)
            {
                Recording item = data.Items[First + lane];
                double sharpness = t < Lengths[lane] ? data.Sharpness(item, t) : 0, value = sharpness > 0 ? data.ToUnits(item.Signal[t]) : 0;
                for (int copy = lane; copy < TV.Count; copy += Width)
                {
                    Lanes.Set(ref Frames[2L * t], copy, value);
                    Lanes.Set(ref Frames[(2L * t) + 1], copy, sharpness);
                }
            }
        }
    }

    /// <summary>A vector of one number from each trace.</summary>
    public TV Gather(Func<int, double> ofTrace)
    {
        TV vector = default;
        for (int lane = 0; lane < TV.Count; lane++)
        {
            Lanes.Set(ref vector, lane, ofTrace(Trace(lane)));
        }

        return vector;
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>The slopes of ln Z in the arcs' weights, written out for the eight frames of a block so that they stay in registers.</summary>
internal static unsafe class ArcSlopes
{
    /// <param name="graph">The arcs.</param>
    /// <param name="forwards">The block's vectors before each frame.</param>
    /// <param name="densities">Its densities, over each frame's evidence.</param>
    /// <param name="backwards">Its vectors after each frame.</param>
    /// <param name="slopes">Are added to.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Add<TV>(FrameGraph graph, TV* forwards, TV* densities, TV* backwards, TV* slopes) where TV : unmanaged, ILanes<TV>
    {
        fixed (Arc* arcs = graph.Arcs)
        {
            Arc* arc = arcs;
            foreach (Fan fan in graph.Fans)
            {
                TV* before = forwards + ((nint)fan.From * Block.Length), f = densities + ((nint)fan.Class * Block.Length);
                TV g0 = before[0] * f[0], g1 = before[1] * f[1], g2 = before[2] * f[2], g3 = before[3] * f[3];
                TV g4 = before[4] * f[4], g5 = before[5] * f[5], g6 = before[6] * f[6], g7 = before[7] * f[7];
                nint length = fan.Length;
                if (fan.NextClass is not int next)
                {
                    for (Arc* end = arc + length; arc < end; arc++, slopes++)
                    {
                        TV* to = backwards + ((nint)arc->To * Block.Length);
                        TV early = TV.MulAdd(g3, to + 3, TV.MulAdd(g2, to + 2, TV.MulAdd(g1, to + 1, g0 * *to)));
                        TV late = TV.MulAdd(g7, to + 7, TV.MulAdd(g6, to + 6, TV.MulAdd(g5, to + 5, g4 * to[4])));
                        *slopes += early + late;
                    }

                    continue;
                }

                // Loads, not products, set the pace, so two fans share them.
                f = densities + ((nint)next * Block.Length);
                TV h0 = before[0] * f[0], h1 = before[1] * f[1], h2 = before[2] * f[2], h3 = before[3] * f[3];
                TV h4 = before[4] * f[4], h5 = before[5] * f[5], h6 = before[6] * f[6], h7 = before[7] * f[7];
                for (Arc* end = arc + length; arc < end; arc++, slopes++)
                {
                    TV* to = backwards + ((nint)arc->To * Block.Length);
                    TV first = g0 * *to, second = h0 * *to;
                    AddBoth(ref first, ref second, g1, h1, to[1]);
                    AddBoth(ref first, ref second, g2, h2, to[2]);
                    AddBoth(ref first, ref second, g3, h3, to[3]);
                    AddBoth(ref first, ref second, g4, h4, to[4]);
                    AddBoth(ref first, ref second, g5, h5, to[5]);
                    AddBoth(ref first, ref second, g6, h6, to[6]);
                    AddBoth(ref first, ref second, g7, h7, to[7]);
                    slopes[0] += first;
                    slopes[length] += second;
                }

                arc += length;
                slopes += length;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddBoth<TV>(ref TV first, ref TV second, TV g, TV h, TV after) where TV : unmanaged, ILanes<TV>
    {
        first = TV.MulAdd(g, after, first);
        second = TV.MulAdd(h, after, second);
    }
}

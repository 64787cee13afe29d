using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>The slopes of ln Z in the arcs' weights, written out for the frames of a block so that they stay in registers.</summary>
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
        const int Half = Block.Length / 2;
        fixed (Arc* arcs = graph.Arcs)
        {
            Arc* arc = arcs;
            foreach (Fan fan in graph.Fans)
            {
                TV* before = forwards + ((nint)fan.From * Block.Length), density = densities + ((nint)fan.Class * Block.Length);
                nint length = fan.Length;
                if (fan.IsTriple)
                {
                    AddThree(before, density, backwards, arc, length, slopes);
                    AddThree(before + Half, density + Half, backwards + Half, arc, length, slopes);
                    length *= 3;
                }
                else
                {
                    AddOne(before, density, backwards, arc, length, slopes);
                }

                arc += length;
                slopes += length;
            }
        }
    }

    /// <summary>One class, through the whole block.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddOne<TV>(TV* before, TV* density, TV* backwards, Arc* arc, nint length, TV* slopes) where TV : unmanaged, ILanes<TV>
    {
        TV f0 = before[0] * density[0], f1 = before[1] * density[1], f2 = before[2] * density[2], f3 = before[3] * density[3];
        TV f4 = before[4] * density[4], f5 = before[5] * density[5], f6 = before[6] * density[6], f7 = before[7] * density[7];
        for (Arc* end = arc + length; arc < end; arc++, slopes++)
        {
            TV* after = backwards + ((nint)arc->To * Block.Length);
            TV early = TV.MulAdd(f3, after + 3, TV.MulAdd(f2, after + 2, TV.MulAdd(f1, after + 1, f0 * *after)));
            TV late = TV.MulAdd(f7, after + 7, TV.MulAdd(f6, after + 6, TV.MulAdd(f5, after + 5, f4 * after[4])));
            *slopes += early + late;
        }
    }

    /// <summary>Three classes, through half a block. Loads set the pace unless they are shared, and this fills AVX2's sixteen registers.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddThree<TV>(TV* before, TV* density, TV* backwards, Arc* arc, nint length, TV* slopes) where TV : unmanaged, ILanes<TV>
    {
        TV* next = density + Block.Length, last = next + Block.Length;
        TV b0 = before[0], b1 = before[1], b2 = before[2], b3 = before[3];
        TV f0 = b0 * density[0], f1 = b1 * density[1], f2 = b2 * density[2], f3 = b3 * density[3];
        TV g0 = b0 * next[0], g1 = b1 * next[1], g2 = b2 * next[2], g3 = b3 * next[3];
        TV h0 = b0 * last[0], h1 = b1 * last[1], h2 = b2 * last[2], h3 = b3 * last[3];
        TV* secondSlopes = slopes + length, thirdSlopes = secondSlopes + length;
        for (Arc* end = arc + length; arc < end; arc++, slopes++, secondSlopes++, thirdSlopes++)
        {
            TV* after = backwards + ((nint)arc->To * Block.Length);

            // The frames are summed first, since a large slope would round each one's share away.
            TV start = after[0], first = f0 * start, second = g0 * start, third = h0 * start;
            AddFrame(ref first, ref second, ref third, f1, g1, h1, after[1]);
            AddFrame(ref first, ref second, ref third, f2, g2, h2, after[2]);
            AddFrame(ref first, ref second, ref third, f3, g3, h3, after[3]);
            *slopes += first;
            *secondSlopes += second;
            *thirdSlopes += third;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddFrame<TV>(ref TV first, ref TV second, ref TV third, TV f, TV g, TV h, TV after) where TV : unmanaged, ILanes<TV>
    {
        first = TV.MulAdd(f, after, first);
        second = TV.MulAdd(g, after, second);
        third = TV.MulAdd(h, after, third);
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// Takes a vector through frames in one direction, without forming their matrices: it is multiplied by each class's weights, and
/// the products are mixed by the frame's densities. Vectors are columns of blocks, which are [node, frame].
/// </summary>
internal sealed unsafe class FrameSteps<TV> where TV : unmanaged, ILanes<TV>
{
    /// <summary>Added to every node at every frame, so that single precision never loses a node that later frames demand.</summary>
    public const double Floor = 1e-15;

    private readonly nint litCount, nodeCount, chunks, rowLength, darkDensity;
    private readonly int slots;
    private readonly TV* weights;
    private readonly int* densityOfSlot;

    [MethodImpl(AggressiveOptimization)]
    public FrameSteps(FrameGraph graph, StepTable table, TV* arcWeights, Scratch scratch)
    {
        (litCount, nodeCount, chunks, slots, rowLength) = (graph.LitCount, graph.NodeCount, table.Chunks, table.Slots, table.RowLength);
        darkDensity = (graph.ClassCount - 1) * Block.Length;
        weights = scratch.TakeCleared<TV>(litCount * rowLength);
        for (int arc = 0; arc < table.PlaceOfArc.Length; arc++)
        {
            weights[table.PlaceOfArc[arc]] = arcWeights[arc];
        }

        densityOfSlot = scratch.Take<int>(table.DensityOfSlot.Length);
        table.DensityOfSlot.CopyTo(new Span<int>(densityOfSlot, table.DensityOfSlot.Length));
    }

    /// <summary>Through one frame. Returns the sum of the new vector before it was scaled by <see cref="LaneMath.UnitScale"/> of that sum.</summary>
    [MethodImpl(AggressiveInlining)]
    public TV Forward(in FrameColumns<TV> frame) => nodeCount > litCount ? Step<No, Yes>(frame) : Step<No, No>(frame);

    /// <summary>Through one frame, adding to the slopes in its densities. Returns what these must be divided by.</summary>
    [MethodImpl(AggressiveInlining)]
    public TV Backward(in FrameColumns<TV> frame) => nodeCount > litCount ? Step<Yes, Yes>(frame) : Step<Yes, No>(frame);

    [MethodImpl(AggressiveInlining)]
    private static TV Mix<TBack>(TV sum, TV product, nint place, TV* densities, TV partner, TV* densitySlopes) where TBack : IFlag
    {
        if (TBack.IsSet)
        {
            densitySlopes[place] = TV.MulAdd(partner, product, densitySlopes[place]);
        }

        return TV.MulAdd(product, densities + place, sum);
    }

    [MethodImpl(AggressiveInlining)]
    private TV Step<TBack, TTwins>(in FrameColumns<TV> frame) where TBack : IFlag where TTwins : IFlag => slots switch
    {
        1 => Step<TBack, TTwins, Size1>(frame),
        2 => Step<TBack, TTwins, Size2>(frame),
        3 => Step<TBack, TTwins, Size3>(frame),
        4 => Step<TBack, TTwins, Size4>(frame),
        5 => Step<TBack, TTwins, Size5>(frame),
        6 => Step<TBack, TTwins, Size6>(frame),
        7 => Step<TBack, TTwins, Size7>(frame),
        _ => Step<TBack, TTwins, Size8>(frame),
    };

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private TV Step<TBack, TTwins, TSlots>(in FrameColumns<TV> frame) where TBack : IFlag where TTwins : IFlag where TSlots : ISize
    {
        TV* source = frame.Source, target = frame.Target, densities = frame.Densities, densitySlopes = frame.DensitySlopes;
        nint twins = litCount * Block.Length;
        TV total = default, evidence = default;
        for (nint count = 0; count < litCount; count++)
        {
            // Weights that outgrow the first cache mostly stay in it if every other frame reads them from the end.
            nint row = frame.IsOdd ? litCount - 1 - count : count;
            nint node = row * Block.Length;
            TV* weight = weights + (row * rowLength);
            int* place = densityOfSlot + (row * chunks * TSlots.Value);
            TV partner = TBack.IsSet ? frame.Partner[node] : default;
            TV sum = default, other = default, dark = default;
            for (nint chunk = chunks; chunk > 0; chunk--, place += TSlots.Value)
            {
                TV s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
                for (TV* from = source, end = source + twins; from < end; from += Block.Length, weight += TSlots.Value + (TTwins.IsSet ? 1 : 0))
                {
                    TV x = *from;
                    s0 = TV.MulAdd(x, weight, s0);
                    s1 = TSlots.Value > 1 ? TV.MulAdd(x, weight + 1, s1) : s1;
                    s2 = TSlots.Value > 2 ? TV.MulAdd(x, weight + 2, s2) : s2;
                    s3 = TSlots.Value > 3 ? TV.MulAdd(x, weight + 3, s3) : s3;
                    s4 = TSlots.Value > 4 ? TV.MulAdd(x, weight + 4, s4) : s4;
                    s5 = TSlots.Value > 5 ? TV.MulAdd(x, weight + 5, s5) : s5;
                    s6 = TSlots.Value > 6 ? TV.MulAdd(x, weight + 6, s6) : s6;
                    s7 = TSlots.Value > 7 ? TV.MulAdd(x, weight + 7, s7) : s7;
                    dark = TTwins.IsSet ? TV.MulAdd(from[twins], weight + TSlots.Value, dark) : dark;
                }

                sum = Mix<TBack>(sum, s0, place[0], densities, partner, densitySlopes);
                other = TSlots.Value > 1 ? Mix<TBack>(other, s1, place[1], densities, partner, densitySlopes) : other;
                sum = TSlots.Value > 2 ? Mix<TBack>(sum, s2, place[2], densities, partner, densitySlopes) : sum;
                other = TSlots.Value > 3 ? Mix<TBack>(other, s3, place[3], densities, partner, densitySlopes) : other;
                sum = TSlots.Value > 4 ? Mix<TBack>(sum, s4, place[4], densities, partner, densitySlopes) : sum;
                other = TSlots.Value > 5 ? Mix<TBack>(other, s5, place[5], densities, partner, densitySlopes) : other;
                sum = TSlots.Value > 6 ? Mix<TBack>(sum, s6, place[6], densities, partner, densitySlopes) : sum;
                other = TSlots.Value > 7 ? Mix<TBack>(other, s7, place[7], densities, partner, densitySlopes) : other;
            }

            if (TTwins.IsSet)
            {
                TV density = densities[darkDensity];
                other = TV.MulAdd(density * source[twins + node], weight, other);
                dark = TV.MulAdd(source[node], weight + 1, dark) * density;
                target[twins + node] = dark;
                total += dark;
                evidence = TBack.IsSet ? TV.MulAdd(dark, frame.Partner + twins + node, evidence) : evidence;
            }

            sum += other;
            target[node] = sum;
            total += sum;
            evidence = TBack.IsSet ? TV.MulAdd(partner, sum, evidence) : evidence;
        }

        TV scale = LaneMath.UnitScale(total), floor = TV.Of(Floor);
        for (TV* end = target + (nodeCount * Block.Length); target < end; target += Block.Length)
        {
            *target = TV.MulAdd(scale, target, floor);
        }

        return TBack.IsSet ? evidence : total;
    }
}

/// <summary>One frame's columns of the blocks that a step reads and writes.</summary>
internal unsafe struct FrameColumns<TV> where TV : unmanaged
{
    public TV* Source, Target, Densities;

    /// <summary>On the way back: the forward vector at the target's time, and the slopes that are added to.</summary>
    public TV* Partner, DensitySlopes;

    public bool IsOdd;
}

using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov.Frames;

/// <summary>The two sums that take most of a pass, written out for the eight frames of a block so that they stay in registers.</summary>
internal static unsafe class BlockSums
{
    /// <summary>Each cell of each frame's matrix.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Cells<TV>(FrameGraph graph, TV* weights, TV* densities, TV* cells) where TV : unmanaged, ILanes<TV>
    {
        fixed (int* cellArcs = graph.CellArcs, classOfArc = graph.ClassOfArc)
        {
            for (nint cell = 0, arc = 0, count = graph.CellCount; cell < count; cell++, cells += Block.Length)
            {
                TV s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
                for (nint end = cellArcs[cell + 1]; arc < end; arc++)
                {
                    TV weight = weights[arc];
                    TV* density = densities + (classOfArc[arc] * Block.Length);
                    s0 = TV.MulAdd(weight, density[0], s0);
                    s1 = TV.MulAdd(weight, density[1], s1);
                    s2 = TV.MulAdd(weight, density[2], s2);
                    s3 = TV.MulAdd(weight, density[3], s3);
                    s4 = TV.MulAdd(weight, density[4], s4);
                    s5 = TV.MulAdd(weight, density[5], s5);
                    s6 = TV.MulAdd(weight, density[6], s6);
                    s7 = TV.MulAdd(weight, density[7], s7);
                }

                cells[0] = s0;
                cells[1] = s1;
                cells[2] = s2;
                cells[3] = s3;
                cells[4] = s4;
                cells[5] = s5;
                cells[6] = s6;
                cells[7] = s7;
            }
        }
    }

    /// <summary>From the slopes in the cells to those in the weights, which are added up, and in the densities.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Slopes<TV>(FrameGraph graph, TV* weights, TV* densities, TV* cellSlopes, TV* normalizers, TV* weightSlopes, TV* densitySlopes)
        where TV : unmanaged, ILanes<TV>
    {
        fixed (int* classArcs = graph.ClassArcs, arcsByClass = graph.ArcsByClass, cellOfArc = graph.CellOfArc)
        {
            for (nint kind = 0, place = 0, count = graph.ClassCount; kind < count; kind++, densities += Block.Length, densitySlopes += Block.Length)
            {
                TV f0 = densities[0] * normalizers[0];
                TV f1 = densities[1] * normalizers[1];
                TV f2 = densities[2] * normalizers[2];
                TV f3 = densities[3] * normalizers[3];
                TV f4 = densities[4] * normalizers[4];
                TV f5 = densities[5] * normalizers[5];
                TV f6 = densities[6] * normalizers[6];
                TV f7 = densities[7] * normalizers[7];
                TV s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
                for (nint end = classArcs[kind + 1]; place < end; place++)
                {
                    nint arc = arcsByClass[place];
                    TV weight = weights[arc];
                    TV* slope = cellSlopes + (cellOfArc[arc] * Block.Length);
                    TV x = slope[0];
                    TV sum = x * f0;
                    s0 = TV.MulAdd(weight, x, s0);
                    x = slope[1];
                    sum = TV.MulAdd(x, f1, sum);
                    s1 = TV.MulAdd(weight, x, s1);
                    x = slope[2];
                    sum = TV.MulAdd(x, f2, sum);
                    s2 = TV.MulAdd(weight, x, s2);
                    x = slope[3];
                    sum = TV.MulAdd(x, f3, sum);
                    s3 = TV.MulAdd(weight, x, s3);
                    x = slope[4];
                    sum = TV.MulAdd(x, f4, sum);
                    s4 = TV.MulAdd(weight, x, s4);
                    x = slope[5];
                    sum = TV.MulAdd(x, f5, sum);
                    s5 = TV.MulAdd(weight, x, s5);
                    x = slope[6];
                    sum = TV.MulAdd(x, f6, sum);
                    s6 = TV.MulAdd(weight, x, s6);
                    x = slope[7];
                    sum = TV.MulAdd(x, f7, sum);
                    s7 = TV.MulAdd(weight, x, s7);
                    weightSlopes[arc] += sum;
                }

                densitySlopes[0] = s0 * normalizers[0];
                densitySlopes[1] = s1 * normalizers[1];
                densitySlopes[2] = s2 * normalizers[2];
                densitySlopes[3] = s3 * normalizers[3];
                densitySlopes[4] = s4 * normalizers[4];
                densitySlopes[5] = s5 * normalizers[5];
                densitySlopes[6] = s6 * normalizers[6];
                densitySlopes[7] = s7 * normalizers[7];
            }
        }
    }
}

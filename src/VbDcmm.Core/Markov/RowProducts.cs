using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov;

/// <summary>
/// Products of a row of K vectors with a K x K matrix of them. The JIT does not unroll loops, but it drops each line
/// whose test on K is false, and what is left keeps the row in registers.
/// </summary>
internal static unsafe class RowProducts<TV, TK> where TV : unmanaged, ILanes<TV> where TK : ISize
{
    /// <summary>result = (row . matrix) * scale. Returns the sum of the result.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Multiply(TV* row, TV* matrix, TV scale, TV* result)
    {
        TV total = default, x0 = row[0];
        TV x1 = TK.Value > 1 ? row[1] : default;
        TV x2 = TK.Value > 2 ? row[2] : default;
        TV x3 = TK.Value > 3 ? row[3] : default;
        TV x4 = TK.Value > 4 ? row[4] : default;
        TV x5 = TK.Value > 5 ? row[5] : default;
        TV x6 = TK.Value > 6 ? row[6] : default;
        TV x7 = TK.Value > 7 ? row[7] : default;
        for (nint j = 0; j < TK.Value; j++)
        {
            TV* column = matrix + j;
            TV sum = x0 * column[0];
            if (TK.Value > 1) { sum = TV.MulAdd(x1, column[1 * TK.Value], sum); }
            if (TK.Value > 2) { sum = TV.MulAdd(x2, column[2 * TK.Value], sum); }
            if (TK.Value > 3) { sum = TV.MulAdd(x3, column[3 * TK.Value], sum); }
            if (TK.Value > 4) { sum = TV.MulAdd(x4, column[4 * TK.Value], sum); }
            if (TK.Value > 5) { sum = TV.MulAdd(x5, column[5 * TK.Value], sum); }
            if (TK.Value > 6) { sum = TV.MulAdd(x6, column[6 * TK.Value], sum); }
            if (TK.Value > 7) { sum = TV.MulAdd(x7, column[7 * TK.Value], sum); }
            sum *= scale;
            result[j] = sum;
            total += sum;
        }

        return total;
    }

    /// <summary>
    /// The reverse of <see cref="Multiply"/>: given the slope of ln Z in its result, adds to the slope in the matrix, and
    /// sets (or adds to) the slope in the row. The two rows of slopes may be the same memory.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Reverse(TV* row, TV* matrix, TV scale, TV* resultSlope, TV* rowSlope, TV* matrixSlope, bool add)
    {
        TV g0 = resultSlope[0] * scale;
        TV g1 = TK.Value > 1 ? resultSlope[1] * scale : default;
        TV g2 = TK.Value > 2 ? resultSlope[2] * scale : default;
        TV g3 = TK.Value > 3 ? resultSlope[3] * scale : default;
        TV g4 = TK.Value > 4 ? resultSlope[4] * scale : default;
        TV g5 = TK.Value > 5 ? resultSlope[5] * scale : default;
        TV g6 = TK.Value > 6 ? resultSlope[6] * scale : default;
        TV g7 = TK.Value > 7 ? resultSlope[7] * scale : default;
        for (nint i = 0; i < TK.Value; i++, matrix += TK.Value, matrixSlope += TK.Value)
        {
            TV x = row[i], sum = g0 * matrix[0];
            matrixSlope[0] = TV.MulAdd(x, g0, matrixSlope[0]);
            if (TK.Value > 1) { sum = TV.MulAdd(g1, matrix[1], sum); matrixSlope[1] = TV.MulAdd(x, g1, matrixSlope[1]); }
            if (TK.Value > 2) { sum = TV.MulAdd(g2, matrix[2], sum); matrixSlope[2] = TV.MulAdd(x, g2, matrixSlope[2]); }
            if (TK.Value > 3) { sum = TV.MulAdd(g3, matrix[3], sum); matrixSlope[3] = TV.MulAdd(x, g3, matrixSlope[3]); }
            if (TK.Value > 4) { sum = TV.MulAdd(g4, matrix[4], sum); matrixSlope[4] = TV.MulAdd(x, g4, matrixSlope[4]); }
            if (TK.Value > 5) { sum = TV.MulAdd(g5, matrix[5], sum); matrixSlope[5] = TV.MulAdd(x, g5, matrixSlope[5]); }
            if (TK.Value > 6) { sum = TV.MulAdd(g6, matrix[6], sum); matrixSlope[6] = TV.MulAdd(x, g6, matrixSlope[6]); }
            if (TK.Value > 7) { sum = TV.MulAdd(g7, matrix[7], sum); matrixSlope[7] = TV.MulAdd(x, g7, matrixSlope[7]); }
            rowSlope[i] = add ? rowSlope[i] + sum : sum;
        }
    }
}

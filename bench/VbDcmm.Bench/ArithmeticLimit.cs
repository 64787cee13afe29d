using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Bench;

/// <summary>What one core can do at best: multiply-adds in single precision that wait neither for memory nor for each other.</summary>
internal static class ArithmeticLimit
{
    private const int Rounds = 10_000_000, Sums = 12;

    public static double NanosecondsPerMultiplyAdd() => Lanes.Width switch
    {
        512 => Nanoseconds<Lanes512<float>>(),
        256 => Nanoseconds<Lanes256<float>>(),
        _ => Nanoseconds<Lanes128<float>>(),
    };

    private static double Nanoseconds<TV>() where TV : unmanaged, ILanes<TV> =>
        Enumerable.Range(0, 10).Min(_ => Timing.Seconds(() => Spin(TV.Of(0.999), TV.Of(0.001)))) * 1e9 / Rounds / Sums / TV.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TV Spin<TV>(TV factor, TV addend) where TV : unmanaged, ILanes<TV>
    {
        TV a = TV.Of(1), b = TV.Of(2), c = TV.Of(3), d = TV.Of(4), e = TV.Of(5), f = TV.Of(6);
        TV g = TV.Of(7), h = TV.Of(8), i = TV.Of(9), j = TV.Of(10), k = TV.Of(11), l = TV.Of(12);
        for (int round = 0; round < Rounds; round++)
        {
            (a, b, c) = (TV.MulAdd(a, factor, addend), TV.MulAdd(b, factor, addend), TV.MulAdd(c, factor, addend));
            (d, e, f) = (TV.MulAdd(d, factor, addend), TV.MulAdd(e, factor, addend), TV.MulAdd(f, factor, addend));
            (g, h, i) = (TV.MulAdd(g, factor, addend), TV.MulAdd(h, factor, addend), TV.MulAdd(i, factor, addend));
            (j, k, l) = (TV.MulAdd(j, factor, addend), TV.MulAdd(k, factor, addend), TV.MulAdd(l, factor, addend));
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }
}

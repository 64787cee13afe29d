using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>The machine's vector width, and access to single lanes.</summary>
internal static class Lanes
{
    /// <summary>The widest vector, in bits, that this processor runs natively.</summary>
    public static int Width { get; } = Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    [MethodImpl(AggressiveInlining)]
    public static double Get<TV>(in TV vector, int lane) where TV : unmanaged, ILanes<TV> => TV.IsSingle
        ? Unsafe.Add(ref Unsafe.As<TV, float>(ref Unsafe.AsRef(in vector)), lane)
        : Unsafe.Add(ref Unsafe.As<TV, double>(ref Unsafe.AsRef(in vector)), lane);

    [MethodImpl(AggressiveInlining)]
    public static void Set<TV>(ref TV vector, int lane, double value) where TV : unmanaged, ILanes<TV>
    {
        if (TV.IsSingle)
        {
            Unsafe.Add(ref Unsafe.As<TV, float>(ref vector), lane) = (float)value;
        }
        else
        {
            Unsafe.Add(ref Unsafe.As<TV, double>(ref vector), lane) = value;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static double Sum<TV>(TV vector) where TV : unmanaged, ILanes<TV>
    {
        double sum = 0;
        for (int lane = 0; lane < TV.Count; lane++)
        {
            sum += Get(vector, lane);
        }

        return sum;
    }
}

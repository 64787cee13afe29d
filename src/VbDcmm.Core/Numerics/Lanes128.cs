using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>128 bits of float or double.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>> where T : unmanaged
{
    private readonly Vector128<T> v = value;

    public static int Count => Vector128<T>.Count;

    public static bool IsSingle { [MethodImpl(AggressiveInlining)] get => typeof(T) == typeof(float); }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Of(double value) =>
        new(typeof(T) == typeof(float) ? Vector128.Create((float)value).As<float, T>() : Vector128.Create(value).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> OfBits(uint narrow, ulong wide) =>
        new(typeof(T) == typeof(float) ? Vector128.Create(narrow).As<uint, T>() : Vector128.Create(wide).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator +(Lanes128<T> a, Lanes128<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> a, Lanes128<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator *(Lanes128<T> a, Lanes128<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator /(Lanes128<T> a, Lanes128<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator &(Lanes128<T> a, Lanes128<T> b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> operator |(Lanes128<T> a, Lanes128<T> b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> MulAdd(Lanes128<T> a, Lanes128<T> b, Lanes128<T> c) => new(
        typeof(T) == typeof(float) && Fma.IsSupported ? Fma.MultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) && Fma.IsSupported ? Fma.MultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        : typeof(T) == typeof(float) && AdvSimd.IsSupported ? AdvSimd.FusedMultiplyAdd(c.v.AsSingle(), a.v.AsSingle(), b.v.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double)
        && AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplyAdd(c.v.AsDouble(), a.v.AsDouble(), b.v.AsDouble()).As<double, T>()
        : (a.v * b.v) + c.v);

    [MethodImpl(AggressiveInlining)]
    public static unsafe Lanes128<T> MulAdd(Lanes128<T> a, Lanes128<T>* b, Lanes128<T> c) => typeof(T) == typeof(float) && Fma.IsSupported
        ? new(Fma.MultiplyAdd(a.v.AsSingle(), *(Vector128<float>*)b, c.v.AsSingle()).As<float, T>())
        : MulAdd(a, *b, c);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> IfLess(Lanes128<T> a, Lanes128<T> b, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Max(Lanes128<T> a, Lanes128<T> b) =>
        typeof(T) == typeof(float) && Sse.IsSupported ? new(Sse.Max(b.v.AsSingle(), a.v.AsSingle()).As<float, T>())
        : typeof(T) == typeof(double) && Sse2.IsSupported ? new(Sse2.Max(b.v.AsDouble(), a.v.AsDouble()).As<double, T>())
        : IfLess(a, b, b, a);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> AddBits(Lanes128<T> a, Lanes128<T> b) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() + b.v.AsUInt32()).As<uint, T>() : (a.v.AsUInt64() + b.v.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> SubtractBits(Lanes128<T> a, Lanes128<T> b) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() - b.v.AsUInt32()).As<uint, T>() : (a.v.AsUInt64() - b.v.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> ShiftIntoExponent(Lanes128<T> a) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() << 23).As<uint, T>() : (a.v.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> ShiftFromExponent(Lanes128<T> a) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() >>> 23).As<uint, T>() : (a.v.AsUInt64() >>> 52).As<ulong, T>());
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>256 bits of float or double.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>> where T : unmanaged
{
    private readonly Vector256<T> v = value;

    public static int Count => Vector256<T>.Count;

    public static bool IsSingle { [MethodImpl(AggressiveInlining)] get => typeof(T) == typeof(float); }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Of(double value) =>
        new(typeof(T) == typeof(float) ? Vector256.Create((float)value).As<float, T>() : Vector256.Create(value).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> OfBits(uint narrow, ulong wide) =>
        new(typeof(T) == typeof(float) ? Vector256.Create(narrow).As<uint, T>() : Vector256.Create(wide).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator +(Lanes256<T> a, Lanes256<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator -(Lanes256<T> a, Lanes256<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator *(Lanes256<T> a, Lanes256<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator /(Lanes256<T> a, Lanes256<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator &(Lanes256<T> a, Lanes256<T> b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> operator |(Lanes256<T> a, Lanes256<T> b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> MulAdd(Lanes256<T> a, Lanes256<T> b, Lanes256<T> c) => new(
        typeof(T) == typeof(float) && Fma.IsSupported ? Fma.MultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) && Fma.IsSupported ? Fma.MultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        : (a.v * b.v) + c.v);

    [MethodImpl(AggressiveInlining)]
    public static unsafe Lanes256<T> MulAdd(Lanes256<T> a, Lanes256<T>* b, Lanes256<T> c) => new(
        typeof(T) == typeof(float) && Fma.IsSupported ? Fma.MultiplyAdd(a.v.AsSingle(), *(Vector256<float>*)b, c.v.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) && Fma.IsSupported ? Fma.MultiplyAdd(a.v.AsDouble(), *(Vector256<double>*)b, c.v.AsDouble()).As<double, T>()
        : (a.v * b->v) + c.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> IfLess(Lanes256<T> a, Lanes256<T> b, Lanes256<T> then, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Max(Lanes256<T> a, Lanes256<T> b) =>
        typeof(T) == typeof(float) && Avx.IsSupported ? new(Avx.Max(b.v.AsSingle(), a.v.AsSingle()).As<float, T>())
        : typeof(T) == typeof(double) && Avx.IsSupported ? new(Avx.Max(b.v.AsDouble(), a.v.AsDouble()).As<double, T>())
        : IfLess(a, b, b, a);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> AddBits(Lanes256<T> a, Lanes256<T> b) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() + b.v.AsUInt32()).As<uint, T>() : (a.v.AsUInt64() + b.v.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> SubtractBits(Lanes256<T> a, Lanes256<T> b) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() - b.v.AsUInt32()).As<uint, T>() : (a.v.AsUInt64() - b.v.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> ShiftIntoExponent(Lanes256<T> a) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() << 23).As<uint, T>() : (a.v.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> ShiftFromExponent(Lanes256<T> a) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() >>> 23).As<uint, T>() : (a.v.AsUInt64() >>> 52).As<ulong, T>());
}

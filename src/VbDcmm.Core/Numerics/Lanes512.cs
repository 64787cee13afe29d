using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>512 bits of float or double.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>> where T : unmanaged
{
    private readonly Vector512<T> v = value;

    public static int Count => Vector512<T>.Count;

    public static bool IsSingle { [MethodImpl(AggressiveInlining)] get => typeof(T) == typeof(float); }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Of(double value) =>
        new(typeof(T) == typeof(float) ? Vector512.Create((float)value).As<float, T>() : Vector512.Create(value).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> OfBits(uint narrow, ulong wide) =>
        new(typeof(T) == typeof(float) ? Vector512.Create(narrow).As<uint, T>() : Vector512.Create(wide).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a.v + b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a.v - b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator *(Lanes512<T> a, Lanes512<T> b) => new(a.v * b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator /(Lanes512<T> a, Lanes512<T> b) => new(a.v / b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator &(Lanes512<T> a, Lanes512<T> b) => new(a.v & b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> operator |(Lanes512<T> a, Lanes512<T> b) => new(a.v | b.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> MulAdd(Lanes512<T> a, Lanes512<T> b, Lanes512<T> c) => new(
        typeof(T) == typeof(float) && Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), c.v.AsSingle()).As<float, T>()
        : typeof(T) == typeof(double) && Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), c.v.AsDouble()).As<double, T>()
        : (a.v * b.v) + c.v);

    [MethodImpl(AggressiveInlining)]
    public static unsafe Lanes512<T> MulAdd(Lanes512<T> a, Lanes512<T>* b, Lanes512<T> c) => new(
        !Avx512F.IsSupported ? (a.v * b->v) + c.v
        : typeof(T) == typeof(float) ? Avx512F.FusedMultiplyAdd(a.v.AsSingle(), *(Vector512<float>*)b, c.v.AsSingle()).As<float, T>()
        : Avx512F.FusedMultiplyAdd(a.v.AsDouble(), *(Vector512<double>*)b, c.v.AsDouble()).As<double, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> IfLess(Lanes512<T> a, Lanes512<T> b, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Max(Lanes512<T> a, Lanes512<T> b) =>
        typeof(T) == typeof(float) && Avx512F.IsSupported ? new(Avx512F.Max(b.v.AsSingle(), a.v.AsSingle()).As<float, T>())
        : typeof(T) == typeof(double) && Avx512F.IsSupported ? new(Avx512F.Max(b.v.AsDouble(), a.v.AsDouble()).As<double, T>())
        : IfLess(a, b, b, a);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> AddBits(Lanes512<T> a, Lanes512<T> b) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() + b.v.AsUInt32()).As<uint, T>() : (a.v.AsUInt64() + b.v.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> SubtractBits(Lanes512<T> a, Lanes512<T> b) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() - b.v.AsUInt32()).As<uint, T>() : (a.v.AsUInt64() - b.v.AsUInt64()).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> ShiftIntoExponent(Lanes512<T> a) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() << 23).As<uint, T>() : (a.v.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> ShiftFromExponent(Lanes512<T> a) =>
        new(typeof(T) == typeof(float) ? (a.v.AsUInt32() >>> 23).As<uint, T>() : (a.v.AsUInt64() >>> 52).As<ulong, T>());
}

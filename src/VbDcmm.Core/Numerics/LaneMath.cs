using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>Elementary functions of a whole vector, good to a few units in the last place. .NET 8 has none.</summary>
internal static class LaneMath
{
    public const double Ln2 = 0.6931471805599453;

    [MethodImpl(AggressiveInlining)]
    public static TV Max<TV>(TV a, TV b) where TV : unmanaged, ILanes<TV> => TV.Max(a, b);

    [MethodImpl(AggressiveInlining)]
    public static TV Min<TV>(TV a, TV b) where TV : unmanaged, ILanes<TV> => TV.IfLess(b, a, b, a);

    /// <summary>The power of two that brings a positive x into [1, 2). Scaling by it is exact and needs no division.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV UnitScale<TV>(TV x) where TV : unmanaged, ILanes<TV> =>
        TV.SubtractBits(TV.OfBits(0x7F000000, 0x7FE0000000000000), x & TV.OfBits(0x7F800000, 0x7FF0000000000000));

    /// <summary>floor(log2 x) of a positive x.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Exponent<TV>(TV x) where TV : unmanaged, ILanes<TV> =>
        (TV.ShiftFromExponent(x) | TV.OfBits(0x4B000000, 0x4330000000000000)) - TV.OfBits(0x4B00007F, 0x43300000000003FF);

    /// <summary>e to the x. Stops falling just above the subnormal range, and must not overflow.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Exp<TV>(TV x) where TV : unmanaged, ILanes<TV>
    {
        // Adding 1.5 * 2^mantissa + bias rounds to a whole number and leaves it, biased, in the low bits.
        TV magic = TV.OfBits(0x4B40007F, 0x43380000000003FF);
        x = Max(x, TV.Of(TV.IsSingle ? -86 : -707));
        TV shifted = TV.MulAdd(x, TV.Of(1 / Ln2), magic);
        TV n = shifted - magic;
        TV r = TV.MulAdd(n, TV.Of(2.1219444005469057e-4), TV.MulAdd(n, TV.Of(-0.693359375), x));

        // Estrin's scheme, whose steps wait less for each other than Horner's.
        TV square = r * r, fourth = square * square;
        TV low = TV.MulAdd(square, TV.MulAdd(r, TV.Of(1.0 / 6), TV.Of(0.5)), r);
        TV high = TV.MulAdd(r, TV.Of(1.0 / 120), TV.Of(1.0 / 24));
        if (TV.IsSingle)
        {
            high = TV.MulAdd(square, TV.Of(1.0 / 720), high);
        }
        else
        {
            TV top = TV.MulAdd(square, TV.Of(1.0 / 479001600), TV.MulAdd(r, TV.Of(1.0 / 39916800), TV.Of(1.0 / 3628800)));
            top = TV.MulAdd(square, top, TV.MulAdd(r, TV.Of(1.0 / 362880), TV.Of(1.0 / 40320)));
            high = TV.MulAdd(fourth, top, TV.MulAdd(square, TV.MulAdd(r, TV.Of(1.0 / 5040), TV.Of(1.0 / 720)), high));
        }

        TV power = TV.ShiftIntoExponent(shifted);
        return TV.MulAdd(TV.MulAdd(fourth, high, low), power, power);
    }

    /// <summary>2 to the x, in single precision, for x from -126 to 127. It takes fewer steps than Exp.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Exp2Single<TV>(TV x) where TV : unmanaged, ILanes<TV>
    {
        const double C2 = Ln2 * Ln2 / 2, C3 = C2 * Ln2 / 3, C4 = C3 * Ln2 / 4, C5 = C4 * Ln2 / 5, C6 = C5 * Ln2 / 6;
        TV magic = TV.OfBits(0x4B40007F, 0x43380000000003FF);
        TV shifted = x + magic;
        TV r = x - (shifted - magic);
        TV square = r * r;
        TV high = TV.MulAdd(square, TV.Of(C6), TV.MulAdd(r, TV.Of(C5), TV.Of(C4)));
        TV middle = TV.MulAdd(square, high, TV.MulAdd(r, TV.Of(C3), TV.Of(C2)));
        return TV.MulAdd(square, middle, TV.MulAdd(r, TV.Of(Ln2), TV.Of(1))) * TV.ShiftIntoExponent(shifted);
    }

    /// <summary>ln x of a positive, normal x.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Log<TV>(TV x) where TV : unmanaged, ILanes<TV>
    {
        // x = m 2^e with m within a factor of root two of 1; then ln m = 2 atanh((m - 1) / (m + 1)).
        TV raised = x * TV.Of(1.4142135623730951);
        TV m = x * UnitScale(raised);
        TV one = TV.Of(1);
        TV s = (m - one) / (m + one);
        TV f = s * s;
        TV p = TV.Of(2.0 / 7);
        if (!TV.IsSingle)
        {
            TV high = TV.MulAdd(TV.MulAdd(f, TV.Of(2.0 / 19), TV.Of(2.0 / 17)), f, TV.Of(2.0 / 15));
            high = TV.MulAdd(TV.MulAdd(high, f, TV.Of(2.0 / 13)), f, TV.Of(2.0 / 11));
            p = TV.MulAdd(TV.MulAdd(high, f, TV.Of(2.0 / 9)), f, p);
        }

        p = TV.MulAdd(TV.MulAdd(TV.MulAdd(p, f, TV.Of(2.0 / 5)), f, TV.Of(2.0 / 3)), f, TV.Of(2));
        return TV.MulAdd(Exponent(raised), TV.Of(Ln2), p * s);
    }

    /// <summary>In double precision, from the series at a quarter of the angle, doubled twice.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void SinCos<TV>(TV angle, out TV sine, out TV cosine) where TV : unmanaged, ILanes<TV>
    {
        TV magic = TV.Of(6755399441055744);
        TV turns = angle * TV.Of(1 / Math.Tau);
        TV r = (turns - ((turns + magic) - magic)) * TV.Of(Math.Tau / 4);
        TV square = r * r, one = TV.Of(1);
        TV s = TV.MulAdd(TV.MulAdd(square, TV.Of(-1.0 / 1307674368000), TV.Of(1.0 / 6227020800)), square, TV.Of(-1.0 / 39916800));
        s = TV.MulAdd(TV.MulAdd(TV.MulAdd(s, square, TV.Of(1.0 / 362880)), square, TV.Of(-1.0 / 5040)), square, TV.Of(1.0 / 120));
        s = TV.MulAdd(TV.MulAdd(s, square, TV.Of(-1.0 / 6)), square, one) * r;
        TV c = TV.MulAdd(TV.MulAdd(square, TV.Of(-1.0 / 87178291200), TV.Of(1.0 / 479001600)), square, TV.Of(-1.0 / 3628800));
        c = TV.MulAdd(TV.MulAdd(TV.MulAdd(c, square, TV.Of(1.0 / 40320)), square, TV.Of(-1.0 / 720)), square, TV.Of(1.0 / 24));
        c = TV.MulAdd(TV.MulAdd(c, square, TV.Of(-0.5)), square, one);
        TV halfSine = (s + s) * c, halfCosine = one - ((s + s) * s);
        sine = (halfSine + halfSine) * halfCosine;
        cosine = one - ((halfSine + halfSine) * halfSine);
    }
}

using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Numerics;

/// <summary>
/// The gamma-function terms of a Dirichlet, for a whole vector: the recurrence moves x up to z = x + Shift, where
/// Stirling's series holds (Abramowitz and Stegun 6.1.40 and 6.3.18).
/// </summary>
internal static class LaneGamma<TV> where TV : unmanaged, ILanes<TV>
{
    public static int Shift { [MethodImpl(AggressiveInlining)] get => TV.IsSingle ? 3 : 10; }

    /// <summary>digamma(x) - ln z. It is small, so exp(digamma) = z exp(this) needs no logarithm.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV DigammaRest(TV x, out TV rising, out TV inverseZ)
    {
        // rising = x (x + 1) ... (z - 1); its slope over itself is the recurrence's sum of reciprocals.
        TV one = TV.Of(1), z = x + one, product = x, slope = one;
        for (int i = 1; i < Shift; i++)
        {
            slope = TV.MulAdd(slope, z, product);
            product *= z;
            z += one;
        }

        TV both = one / (product * z), r = both * product, f = r * r, series = TV.Of(1.0 / 120);
        if (!TV.IsSingle)
        {
            TV high = TV.MulAdd(TV.MulAdd(f, TV.Of(691.0 / 32760), TV.Of(-1.0 / 132)), f, TV.Of(1.0 / 240));
            series = TV.MulAdd(TV.MulAdd(high, f, TV.Of(-1.0 / 252)), f, series);
        }

        rising = product;
        inverseZ = r;
        return (TV.MulAdd(TV.MulAdd(series, f, TV.Of(-1.0 / 12)), r, TV.Of(-0.5)) * r) - (slope * both * z);
    }

    /// <summary>
    /// With x = prior + count: count digamma(x) - ln gamma(x) - x, up to a term in the prior alone. Summed over a row, less
    /// that of the row's total, it is the Dirichlet's KL divergence. Its large terms cancel on paper, so floats suffice.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static TV DivergenceTerm(TV prior, TV count)
    {
        TV rest = DigammaRest(prior + count, out TV rising, out TV r), f = r * r, series = TV.Of(-1.0 / 360);
        if (!TV.IsSingle)
        {
            TV high = TV.MulAdd(TV.MulAdd(f, TV.Of(-691.0 / 360360), TV.Of(1.0 / 1188)), f, TV.Of(-1.0 / 1680));
            series = TV.MulAdd(TV.MulAdd(high, f, TV.Of(1.0 / 1260)), f, series);
        }

        TV shifted = prior + TV.Of(Shift);
        TV stirling = TV.MulAdd(series, f, TV.Of(1.0 / 12)) * r;
        return TV.MulAdd(shifted - TV.Of(0.5), LaneMath.Log(shifted * r), TV.MulAdd(count, rest, LaneMath.Log(rising) - stirling));
    }
}

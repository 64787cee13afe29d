using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>
/// xoshiro256** (Blackman and Vigna, 2018), so that a seed means the same on every runtime.
/// A <see cref="Random"/>, so that MathNet's samplers take it.
/// </summary>
internal sealed class SeededRandom : Random
{
    public const int DefaultSeed = 1;

    private ulong s0, s1, s2, s3;

    /// <param name="seed">The user's seed.</param>
    /// <param name="stream">Tells apart the independent uses of one seed.</param>
    public SeededRandom(long seed, long stream = 0) : base(0)
    {
        ulong x = Mix(Mix((ulong)seed) ^ (ulong)stream);
        s0 = Mix(x);
        s1 = Mix(s0);
        s2 = Mix(s1);
        s3 = Mix(s2);
    }

    /// <summary>One step of SplitMix64.</summary>
    public static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s1 * 5, 7) * 9, t = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= t;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>The place of one of the positive weights, drawn in proportion to them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(ReadOnlySpan<double> weights, double total)
    {
        double left = NextDouble() * total;
        int picked = 0;
        for (int place = 0; place < weights.Length && left >= 0; place++)
        {
            if (weights[place] > 0)
            {
                picked = place;
                left -= weights[place];
            }
        }

        return picked;
    }

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public override int Next(int minValue, int maxValue) => (int)(minValue + (long)(NextDouble() * ((long)maxValue - minValue)));

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    protected override double Sample() => NextDouble();
}

using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// The photons of one molecule that are fitted. Where a colour has the share s of the molecule's own photons and the share b of the
/// background, the chance of that colour is b + w (s - b). The weight w is the chance that the photon is the molecule's.
/// </summary>
internal sealed class PhotonRecording
{
    /// <summary>The brightness at a photon is measured over this many gaps on each side: to 25%, and within a burst's rise and fall.</summary>
    public const int BrightnessGaps = 8;

    // Even in the dark a photon may be the molecule's. A weight of 0 could not carry its colour as a sign.
    private const double LeastWeight = 0.01;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PhotonRecording(PhotonStream stream, ColourSet set)
    {
        (Stream, Set) = (stream, set);
        (int[] places, long[] ticks) = InOrder();
        (Gaps, Colours) = (new double[places.Length], new byte[places.Length]);
        ReadOnlySpan<PhotonChannel> channels = stream.Channels.Span;
        for (int photon = 0; photon < places.Length; photon++)
        {
            Colours[photon] = (byte)set.ColourOf(channels[places[photon]]);
            Gaps[photon] = photon == 0 ? 0 : (ticks[photon] - ticks[photon - 1]) * stream.Tick;
            Duration += Gaps[photon];
        }

        double[] strayRates = set.StrayRates(stream.Background);
        StrayRate = strayRates.Sum();
        StrayShares = Array.ConvertAll(strayRates, rate => StrayRate > 0 ? rate / StrayRate : 1.0 / set.Count);
        float[] weights = OwnChances(ticks);
        Contrasts = [.. Enumerable.Range(1, set.Count - 1).Select(colour => Contrast(colour, weights))];
        foreach (float weight in weights)
        {
            SquaredWeight += weight * weight;
        }
    }

    public PhotonStream Stream { get; }

    public ColourSet Set { get; }

    /// <summary>The time since the photon before; 0 for the first.</summary>
    public double[] Gaps { get; }

    public byte[] Colours { get; }

    /// <summary>
    /// For each colour but the donor's, the slope of each photon's chance in that colour's share: the weight for a photon of that colour,
    /// minus the weight for the donor's, and otherwise 0.
    /// </summary>
    public float[][] Contrasts { get; }

    /// <summary>Stray photons in a unit of time.</summary>
    public double StrayRate { get; }

    /// <summary>Each colour's share of them.</summary>
    public double[] StrayShares { get; }

    public double SquaredWeight { get; }

    public double Duration { get; }

    public int Length => Gaps.Length;

    /// <summary>The chance that a photon is the molecule's, and no background.</summary>
    public double Weight(int photon) => Math.Abs(Contrasts[Math.Max(0, Colours[photon] - 1)][photon]);

    /// <summary>The chance that a photon has a colour, which has this share of the molecule's own photons.</summary>
    public double Chance(int photon, int colour, double share) => StrayShares[colour] + (Weight(photon) * (share - StrayShares[colour]));

    /// <summary>Each photon's place in the stream, and the tick at which it is taken to have come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int[] Places, long[] Ticks) InOrder()
    {
        int count = Stream.DonorLaserCount + (Set.HasDirect ? Stream.DirectAcceptorCount : 0);
        (int[] places, long[] ticks) = (new int[count], new long[count]);
        LaserTurns? turns = Set.HasDirect ? Stream.Turns : null;
        ReadOnlySpan<long> arrivals = Stream.Ticks.Span;
        ReadOnlySpan<PhotonChannel> channels = Stream.Channels.Span;
        for (int photon = 0, used = 0; photon < channels.Length; photon++)
        {
            if (Set.ColourOf(channels[photon]) != ColourSet.NotFitted)
            {
                bool isMoved = turns is not null && channels[photon] == PhotonChannel.DirectAcceptor;
                (places[used], ticks[used]) = (photon, isMoved ? turns!.IntoDonorTurn(arrivals[photon]) : arrivals[photon]);
                used++;
            }
        }

        if (turns is not null)
        {
            Array.Sort(ticks, places);
        }

        return (places, ticks);
    }

    /// <summary>The background is steady while a molecule's brightness is not. Only times are used, so the colours' likelihood stays one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] OwnChances(long[] ticks)
    {
        float[] chances = new float[ticks.Length];
        for (int photon = 0; photon < ticks.Length; photon++)
        {
            (int first, int last) = (Math.Max(0, photon - BrightnessGaps), Math.Min(photon + BrightnessGaps, ticks.Length - 1));
            double meanGap = (ticks[last] - ticks[first]) * Stream.Tick / Math.Max(1, last - first);
            chances[photon] = (float)Math.Clamp(1 - (StrayRate * meanGap), LeastWeight, 1);
        }

        return chances;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Contrast(int colour, float[] weights)
    {
        float[] contrast = new float[weights.Length];
        for (int photon = 0; photon < weights.Length; photon++)
        {
            contrast[photon] = weights[photon] * ((Colours[photon] == colour ? 1 : 0) - (Colours[photon] == 0 ? 1 : 0));
        }

        return contrast;
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Makes copies of a fitted molecule that keep every photon's time, and draw its colour from the model (Gopich and Szabo, 2009).
/// So the copies have the data's brightness, background and size, and differ only where the model is wrong.
/// </summary>
/// <param name="Photons">The molecule's photons.</param>
/// <param name="Chain">Its kinetics.</param>
/// <param name="Rows">Each node's row of the shares.</param>
/// <param name="Shares">Row by row, each colour's share of its own photons.</param>
internal sealed record Recolouring(PhotonRecording Photons, Chain Chain, int[] Rows, double[] Shares)
{
    public const byte Lost = byte.MaxValue;

    /// <summary>
    /// Whether each photon stays with its laser. Otherwise a copy's blink hands the acceptor laser's photons to the donor's, which then
    /// come faster than in any measured blink.
    /// </summary>
    public bool KeepsLasers { get; init; }

    /// <summary>Makes copies of a molecule's stream. Photons that have no level keep their channel.</summary>
    public static Func<SeededRandom, PhotonStream> Copier(PhotonFit fit)
    {
        var photons = new PhotonRecording(fit.Stream, ColourSet.Of(fit.Stream));
        var molecule = new Recolouring(photons, fit.Chain, [.. Enumerable.Range(0, fit.Chain.Size).Select(node => node % fit.Shares.Length)], fit.DyeShares);
        int[] places = photons.InOrder().Places;
        return random =>
        {
            PhotonChannel[] channels = fit.Stream.Channels.Span.ToArray();
            foreach ((int place, byte colour) in places.Zip(molecule.Draw(random)).Where(photon => fit.LevelPath[photon.First] > 0))
            {
                channels[place] = photons.Set.ChannelOf(colour);
            }

            return fit.Stream.WithPhotons(fit.Stream.Ticks.Memory, channels);
        };
    }

    /// <summary>The colours with only a share of the photons kept, whatever their level. The others become <see cref="Lost"/>.</summary>
    public static byte[] Thinned(byte[] colours, double kept, SeededRandom random) =>
        Array.ConvertAll(colours, colour => random.NextDouble() < kept ? colour : Lost);

    /// <summary>Each photon's colour in a copy.</summary>
    /// <param name="random">The same numbers give the same path and colours, however the copy is thinned.</param>
    /// <param name="brightness">The share of each level's photons that is kept; null for the same share as of all other photons.</param>
    /// <param name="kept">That share. Photons that are not kept become <see cref="Lost"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] Draw(SeededRandom random, double[]? brightness = null, double kept = 1)
    {
        byte[] colours = new byte[Photons.Length];
        var walk = new ChainWalk(Chain, timeUnit: 1, random);
        int width = Photons.Set.Count, drawn = KeepsLasers ? Photons.Set.DyeCount : width;
        double time = 0;
        for (int photon = 0; photon < colours.Length; photon++)
        {
            time += Photons.Gaps[photon];
            while (walk.NextJump <= time)
            {
                walk.Jump();
            }

            (int row, bool isOwn) = (Rows[walk.Node], random.NextDouble() < Photons.Weight(photon));
            ReadOnlySpan<double> shares = (isOwn ? Shares.AsSpan(row * width, width) : Photons.StrayShares)[..drawn];
            int colour = Photons.Colours[photon] >= drawn ? Photons.Colours[photon] : random.Pick(shares, drawn < width ? RowMath.Sum(shares) : 1);
            bool showsLevel = isOwn && row < brightness?.Length && colour < Photons.Set.DyeCount;
            colours[photon] = kept == 1 || random.NextDouble() < (showsLevel ? brightness![row] : kept) ? (byte)colour : Lost;
        }

        return colours;
    }
}

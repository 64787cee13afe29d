using VbDcmm.Instruments.Photons;
using VbDcmm.Mechanisms;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble;

/// <summary>
/// Copies of fitted molecules that keep every photon's time, and draw its colour from the model (Gopich and Szabo, 2009).
/// So the copies have the data's brightness, background and burst sizes, and differ only where the model is wrong.
/// </summary>
internal sealed class Recolouring
{
    /// <summary>With fewer molecules than this there is no histogram of them, so each is cut into runs of <see cref="RunLength"/> photons.</summary>
    public const int FewestMolecules = 100, RunLength = 50;

    private readonly (PhotonFit Fit, PhotonRecording Photons, JumpChain Chain)[] molecules;
    private readonly double gap;

    public Recolouring(IEnumerable<PhotonFit> fits)
    {
        // The order of the input must not change which random numbers a molecule gets.
        PhotonFit[] ordered = [.. fits.OrderBy(fit => fit.Name, StringComparer.Ordinal).ThenBy(fit => fit.Stream.StartTime)];
        gap = Math.Max(ordered.Sum(fit => fit.Stream.Duration), ordered[0].Stream.Tick) / Math.Max(1, ordered.Sum(fit => (long)fit.PhotonCount));
        Dictionary<Chain, JumpChain> chains = [];
        molecules = Array.ConvertAll(ordered, fit =>
            (fit, new PhotonRecording(fit.Stream), chains[fit.Chain] = chains.GetValueOrDefault(fit.Chain) ?? Walker(fit.Chain)));
    }

    /// <summary>In the order of every copy.</summary>
    public PhotonStream[] Measured => Array.ConvertAll(molecules, molecule => molecule.Fit.Stream);

    /// <summary>The efficiency of each molecule, or of each run of photons where the molecules are few.</summary>
    public static double[] Efficiencies(IReadOnlyList<PhotonStream> streams) => streams.Count >= FewestMolecules
        ? [.. streams.Select(stream => stream.Efficiency)]
        : [.. streams.SelectMany(Runs).Select(run => run.Efficiency)];

    public static bool HasRuns(IReadOnlyList<PhotonStream> streams) =>
        streams.Count < FewestMolecules && streams.Any(stream => stream.PhotonCount >= 2 * RunLength);

    public PhotonStream[] Copy(int seed, int index, CancellationToken cancellation)
    {
        var random = new SeededRandom(seed, index);
        return Array.ConvertAll(molecules, molecule =>
        {
            (PhotonFit fit, PhotonRecording photons, JumpChain chain) = molecule;
            PhotonChannel[] channels = fit.Stream.Channels.Span.ToArray();
            using IEnumerator<Stay> stays = chain.Walk(int.MaxValue, random).GetEnumerator();
            stays.MoveNext();
            double time = 0;
            for (int photon = 0, used = 0; photon < channels.Length; photon++)
            {
                if (channels[photon] <= PhotonChannel.Acceptor)
                {
                    time += photons.Gaps[used] / gap;
                    while (stays.Current.End <= time && stays.MoveNext())
                    {
                        cancellation.ThrowIfCancellationRequested();
                    }

                    double chance = photons.AcceptorChance(used++, fit.Shares[stays.Current.Node % fit.Shares.Length]);
                    channels[photon] = random.NextDouble() < chance ? PhotonChannel.Acceptor : PhotonChannel.Donor;
                }
            }

            return fit.Stream.WithPhotons(fit.Stream.Ticks.Memory, channels);
        });
    }

    private static IEnumerable<PhotonStream> Runs(PhotonStream stream)
    {
        int count = Math.Max(1, stream.PhotonCount / RunLength);
        return Enumerable.Range(0, count)
            .Select(run => (run * RunLength)..(run == count - 1 ? stream.PhotonCount : (run + 1) * RunLength))
            .Select(photons => stream.WithPhotons(stream.Ticks.Memory[photons], stream.Channels.Memory[photons]));
    }

    /// <summary>Its frame is the mean gap between photons.</summary>
    private JumpChain Walker(Chain chain) => new(new GeneratorLaw(chain.Generator, new int[chain.Size], new int[chain.Size], chain.First), gap, continuous: true);
}

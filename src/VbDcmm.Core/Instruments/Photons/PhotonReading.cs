using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.Instruments.Photons;

/// <summary>Each of a stream's photons with its most probable level and state, from 1; 0 under the other laser, and where the acceptor is dark.</summary>
/// <param name="Levels">The levels.</param>
/// <param name="States">The states.</param>
/// <param name="Chances">How probable each level is.</param>
internal sealed record PhotonPath(byte[] Levels, byte[] States, float[] Chances);

/// <summary>A fit to photons, read out photon by photon.</summary>
internal static class PhotonReading
{
    public static PhotonFit[] Of(StateReading reading, IReadOnlyList<int> inputOrder, Workers workers)
    {
        Fit fit = reading.Fit;
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        Pass pass = fit.Posterior.Pass;
        int n = instrument.LevelCount;
        int[] nodes = [.. Enumerable.Range(0, fit.Model.Kinetics.Nodes.Count).Select(node => reading.NodeOf(node / n, node % n))];
        Chain[] chains = Array.ConvertAll(pass.Chains, chain => instrument.Seeming(chain, LevelsOf(fit)).Reordered(nodes));
        PhotonPath[] paths = Paths(fit, reading.StateOfNode, workers);
        PhotonFit Burst(int recording)
        {
            (double[] values, PhotonPath path) = (pass.Values[recording], paths[recording]);
            double[] splits = Array.ConvertAll(values[..instrument.Colours.LevelValueCount], MathNet.Numerics.SpecialFunctions.Logistic);
            return new(instrument.Photons[recording].Stream, chains[pass.ChainOf[recording]], splits[..n], path.Levels, path.States, path.Chances)
            {
                SecondAcceptorShares = new(splits[n..]),
                DyeShares = instrument.Colours.DyeShares(instrument.Seeming(values)),
            };
        }

        return [.. inputOrder.Select(Burst)];
    }

    public static int[] LevelsOf(Fit fit) => [.. fit.Model.Kinetics.Nodes.Select(node => node.Level)];

    /// <summary>In the order of the instrument's recordings.</summary>
    public static PhotonPath[] Paths(Fit fit, int[] stateOfNode, Workers workers)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        (Pass pass, int[] levels) = (fit.Posterior.Pass, LevelsOf(fit));
        var paths = new PhotonPath[instrument.Photons.Length];
        workers.For(instrument.Groups.Count, group =>
        {
            Dictionary<(int Chain, double Tick), LadderSweep> ladders = [];
            for (int index = instrument.Groups[group].Start.Value; index < instrument.Groups[group].End.Value; index++)
            {
                (PhotonRecording photons, double[] values) = (instrument.Photons[index], instrument.Seeming(pass.Values[index]));
                (int Chain, double Tick) key = (pass.ChainOf[index], photons.Stream.Tick);
                ladders[key] = ladders.GetValueOrDefault(key)
                    ?? new(instrument.Emitting(pass.Chains[key.Chain], levels, values), instrument.RowsOf(levels), key.Tick);
                double[] chances = ladders[key].Run(new(photons, instrument.Colours.Shares(values)), workers.Cancellation);
                paths[index] = MostProbable(photons, chances, levels, stateOfNode);
            }
        });
        return paths;
    }

    /// <summary>The most probable level and the most probable state are found apart, so that doubt of one does not move the other.</summary>
    private static PhotonPath MostProbable(PhotonRecording photons, double[] chances, int[] levels, int[] states)
    {
        int count = photons.Stream.PhotonCount, n = levels.Length, size = chances.Length / Math.Max(1, photons.Length);
        var path = new PhotonPath(new byte[count], new byte[count], new float[count]);
        Array.Fill(path.Chances, float.NaN);
        int[] places = photons.InOrder().Places;
        double[] ofLevel = new double[levels.Max() + 1], ofState = new double[states.Max() + 1];
        for (int photon = 0; photon < places.Length; photon++)
        {
            ReadOnlySpan<double> own = chances.AsSpan(photon * size, size);
            if (photons.Colours[photon] >= photons.Set.DyeCount || RowMath.Sum(own[..n]) < 0.5)
            {
                continue;
            }

            Array.Clear(ofLevel);
            Array.Clear(ofState);
            for (int node = 0; node < size; node++)
            {
                ofLevel[levels[node % n]] += own[node];
                ofState[states[node % n]] += own[node];
            }

            int best = 0;
            for (int node = 1; node < n; node++)
            {
                best = (ofLevel[levels[node]], ofState[states[node]]).CompareTo((ofLevel[levels[best]], ofState[states[best]])) > 0 ? node : best;
            }

            int place = places[photon];
            (path.Levels[place], path.States[place], path.Chances[place]) = ((byte)(levels[best] + 1), (byte)(states[best] + 1), (float)ofLevel[levels[best]]);
        }

        return path;
    }
}

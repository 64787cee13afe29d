using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Photons;

/// <summary>The likelihood of the photons' colours, given their times (Gopich and Szabo, 2009).</summary>
/// <param name="instrument">The recordings.</param>
/// <param name="levels">Each node's level.</param>
internal sealed class PhotonLikelihood<TV>(PhotonInstrument instrument, int[] levels) : ILikelihood where TV : unmanaged, ILanes<TV>
{
    public void Evaluate(Pass pass, Workers workers)
    {
        // Recordings that have a gradient of their own may still share their chain.
        Chain[] distinct = [.. pass.Chains.Distinct<Chain>(ReferenceEqualityComparer.Instance)];
        Spectrum?[] found = workers.Map(distinct.Length, index => Spectrum.Of(distinct[index], levels, instrument.Resolution));
        Dictionary<Chain, Spectrum?> spectra = new(distinct.Zip(found, KeyValuePair.Create), ReferenceEqualityComparer.Instance);
        IReadOnlyList<Range> groups = instrument.Groups;
        foreach (Dictionary<int, ChainGradient> part in workers.Map(groups.Count, group => Sweep(pass, groups[group], spectra, workers.Cancellation)))
        {
            foreach ((int chain, ChainGradient gradient) in part)
            {
                RowMath.Add(pass.ChainGradients[chain].Generator, gradient.Generator);
                RowMath.Add(pass.ChainGradients[chain].First, gradient.First);
                RowMath.Add(pass.ChainGradients[chain].Time, gradient.Time);
            }
        }
    }

    /// <summary>Carries a recording's results from the shares to their log odds, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Report(PhotonTask task, Pass pass, int index)
    {
        PhotonRecording recording = task.Recording;
        pass.LogLikelihood[index] = task.LogLikelihood;
        double occupied = RowMath.Sum(task.Occupancy);
        if (!(occupied > 0))
        {
            Array.Clear(task.Slopes);
            Array.Clear(task.Occupancy);
            return;
        }

        double weight = Math.Sqrt(recording.SquaredWeight / recording.Length);
        for (int level = 0; level < task.Shares.Length; level++)
        {
            double share = task.Shares[level], slope = share * (1 - share);
            double chance = recording.StrayShare + (weight * (share - recording.StrayShare));
            double photons = task.Weight * recording.SquaredWeight * Math.Max(0, task.Occupancy[level]) / occupied;
            pass.Gradient[index][level] = slope * task.Slopes[level];
            pass.Information[index][level] = photons * slope * slope / (chance * (1 - chance));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<int, ChainGradient> Sweep(Pass pass, Range group, Dictionary<Chain, Spectrum?> spectra, CancellationToken cancellation)
    {
        (int start, int count) = group.GetOffsetAndLength(pass.ChainOf.Length);
        var tasks = new PhotonTask[count];
        List<ModeTask> quick = new(count);
        Dictionary<int, (Spectrum? Spectrum, ModeSums Sums)> chains = [];
        for (int place = 0, index = start; place < count; place++, index++)
        {
            bool sameValues = place > 0 && pass.Values[index] == pass.Values[index - 1];
            double[] shares = sameValues ? tasks[place - 1].Shares : PhotonInstrument.SharesOf(pass.Values[index]);
            tasks[place] = new(instrument.Photons[index], shares, pass.Gradient[index], pass.Information[index], instrument.AsPairs?[index]);
            int chain = pass.ChainOf[index];
            if (!chains.TryGetValue(chain, out (Spectrum? Spectrum, ModeSums Sums) known))
            {
                chains[chain] = known = (spectra[pass.Chains[chain]], new(levels.Length));
            }

            if (known.Spectrum is not null)
            {
                quick.Add(new(tasks[place], known.Spectrum, known.Sums));
            }
        }

        using (var sweep = new ModeSweep<TV>(levels.Length, instrument.LevelCount))
        {
            for (int first = 0; first < quick.Count; first += TV.Count)
            {
                sweep.Run(CollectionsMarshal.AsSpan(quick).Slice(first, Math.Min(TV.Count, quick.Count - first)), cancellation);
            }
        }

        Dictionary<(int Chain, double Tick), LadderSweep> ladders = [];
        for (int place = 0, index = start; place < count; place++, index++)
        {
            if (double.IsNaN(tasks[place].LogLikelihood))
            {
                (int Chain, double Tick) key = (pass.ChainOf[index], tasks[place].Recording.Stream.Tick);
                ladders[key] = ladders.GetValueOrDefault(key) ?? new(pass.Chains[key.Chain], levels, key.Tick);
                ladders[key].Run(tasks[place], cancellation);
            }

            Report(tasks[place], pass, index);
        }

        Dictionary<int, ChainGradient> gradients = [];
        foreach ((int chain, (Spectrum? spectrum, ModeSums sums)) in chains)
        {
            gradients[chain] = new(levels.Length);
            spectrum?.AddGradient(sums, gradients[chain]);
        }

        foreach (((int chain, _), LadderSweep ladder) in ladders)
        {
            ladder.AddGradient(gradients[chain]);
        }

        return gradients;
    }
}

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
    private readonly int[] rows = instrument.RowsOf(levels);

    public void Evaluate(Pass pass, Workers workers)
    {
        // Recordings that have a gradient of their own may still share their chain.
        Chain[] distinct = [.. pass.Chains.Distinct<Chain>(ReferenceEqualityComparer.Instance)];
        Emitter[] found = workers.Map(distinct.Length, index =>
        {
            Chain chain = instrument.Emitting(distinct[index], levels, pass.Values[0]);
            return new Emitter(chain, Spectrum.Of(chain, rows, instrument.Resolution));
        });
        Dictionary<Chain, Emitter> emitters = new(distinct.Zip(found, KeyValuePair.Create), ReferenceEqualityComparer.Instance);
        IReadOnlyList<Range> groups = instrument.Groups;
        foreach (Dictionary<int, ChainGradient> part in workers.Map(groups.Count, group => Sweep(pass, groups[group], emitters, workers.Cancellation)))
        {
            foreach ((int chain, ChainGradient gradient) in part)
            {
                RowMath.Add(pass.ChainGradients[chain].Generator, gradient.Generator);
                RowMath.Add(pass.ChainGradients[chain].First, gradient.First);
                RowMath.Add(pass.ChainGradients[chain].Time, gradient.Time);
            }
        }
    }

    /// <summary>Carries a recording's results from the shares to the parameters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Report(PhotonTask task, double[][] shareSlopes, Pass pass, int index)
    {
        PhotonRecording recording = task.Recording;
        pass.LogLikelihood[index] = task.LogLikelihood;
        double occupied = RowMath.Sum(task.Occupancy);
        if (!(occupied > 0))
        {
            return;
        }

        double weight = Math.Sqrt(recording.SquaredWeight / recording.Length);
        (double[] gradient, double[] information) = (pass.Gradient[index], pass.Information[index]);
        for (int row = 0, cell = 0; row < task.Occupancy.Length; row++)
        {
            double photons = task.Weight * recording.SquaredWeight * Math.Max(0, task.Occupancy[row]) / occupied;
            foreach (double stray in recording.StrayShares)
            {
                double precision = photons / (stray + (weight * (task.Shares[cell] - stray)));
                for (int p = 0; p < shareSlopes.Length; p++)
                {
                    double slope = shareSlopes[p][cell];
                    gradient[p] += slope * task.Slopes[cell];
                    information[p] += slope * slope * precision;
                }

                cell++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<int, ChainGradient> Sweep(Pass pass, Range group, Dictionary<Chain, Emitter> emitters, CancellationToken cancellation)
    {
        (int start, int count) = group.GetOffsetAndLength(pass.ChainOf.Length);
        bool IsNew(int index) => index == start || pass.Values[index] != pass.Values[index - 1];
        var tasks = new PhotonTask[count];
        List<ModeTask> quick = new(count);
        Dictionary<int, (Emitter Emitter, ModeSums Sums, int FirstRecording)> chains = [];
        for (int place = 0, index = start; place < count; place++, index++)
        {
            double[] shares = IsNew(index) ? instrument.Colours.Shares(instrument.Seeming(pass.Values[index])) : tasks[place - 1].Shares;
            tasks[place] = new(instrument.Photons[index], shares, instrument.AsPairs?[index]);
            int chain = pass.ChainOf[index];
            if (!chains.TryGetValue(chain, out (Emitter Emitter, ModeSums Sums, int) known))
            {
                chains[chain] = known = (emitters[pass.Chains[chain]], new(rows.Length), index);
            }

            if (known.Emitter.Spectrum is { } spectrum)
            {
                quick.Add(new(tasks[place], spectrum, known.Sums));
            }
        }

        using (var sweep = new ModeSweep<TV>(rows.Length, instrument.Colours.RowCount, instrument.Colours.Set.Count))
        {
            for (int first = 0; first < quick.Count; first += TV.Count)
            {
                sweep.Run(CollectionsMarshal.AsSpan(quick).Slice(first, Math.Min(TV.Count, quick.Count - first)), cancellation);
            }
        }

        Dictionary<(int Chain, double Tick), LadderSweep> ladders = [];
        double[][] shareSlopes = [];
        for (int place = 0, index = start; place < count; place++, index++)
        {
            if (double.IsNaN(tasks[place].LogLikelihood))
            {
                (int Chain, double Tick) key = (pass.ChainOf[index], tasks[place].Recording.Stream.Tick);
                ladders[key] = ladders.GetValueOrDefault(key) ?? new(chains[key.Chain].Emitter.Chain, rows, key.Tick);
                ladders[key].Run(tasks[place], cancellation);
            }

            shareSlopes = IsNew(index) ? instrument.Colours.Slopes(instrument.Seeming(pass.Values[index])) : shareSlopes;
            Report(tasks[place], shareSlopes, pass, index);
        }

        Dictionary<int, ChainGradient> gradients = [];
        foreach ((int chain, (Emitter emitter, ModeSums sums, _)) in chains)
        {
            gradients[chain] = new(rows.Length);
            emitter.Spectrum?.AddGradient(sums, gradients[chain]);
        }

        foreach (((int chain, _), LadderSweep ladder) in ladders)
        {
            ladder.AddGradient(gradients[chain]);
        }

        return gradients.ToDictionary(own => own.Key, own => PullBack(own.Value, pass, chains[own.Key].FirstRecording));
    }

    /// <summary>From the emitting chain to the molecule's. The slopes in the blinks' rates are booked to one of the chain's recordings.</summary>
    private ChainGradient PullBack(ChainGradient gradient, Pass pass, int recording)
    {
        Chain chain = pass.Chains[pass.ChainOf[recording]];
        if (instrument.Colours.Blinks)
        {
            Range rates = ^Blinking.ParameterCount..;
            gradient = Blinking.At(pass.Values[recording])
                .PullBack(instrument.Seeming(chain, levels), gradient, pass.Gradient[recording].AsSpan(rates), pass.Information[recording].AsSpan(rates));
        }

        return instrument.Bias?.PullBack(chain, levels, gradient) ?? gradient;
    }

    /// <summary>The chain that the photons come from, and its modes if it has them.</summary>
    private sealed record Emitter(Chain Chain, Spectrum? Spectrum);
}

using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>One recording as a fit of any kinetics reads it.</summary>
/// <param name="Levels">Each frame's level.</param>
/// <param name="Pairs">[step, state before it, state after it]; empty with one state.</param>
/// <param name="StepAt">The step that a frame of the trace lies in.</param>
internal sealed record DecodedFrames(FrameLevels Levels, float[] Pairs, Func<int, int> StepAt);

/// <summary>
/// Traces whose levels are known, with the instrument that their kinetics are fitted by. That is timing wherever some bin
/// resolves the levels. Elsewhere it is the likelihood of the whole signal.
/// </summary>
/// <param name="Signal">The levels, the noise, the baseline and the hum, with one state.</param>
/// <param name="Bins">Null where no bin resolves the levels.</param>
/// <param name="OneState">With the instrument for the kinetics.</param>
internal sealed record SignalModel(FrameFit Signal, Binning? Bins, Fit OneState)
{
    private const double Tolerance = 0.01;

    // The share of bins that the widest usable noise carries over a midpoint.
    private const double MostMisread = 0.05;

    // The fewest frames in which a wild one is outvoted.
    private const int OutvotingSize = 3;

    public FrameSet Set => Signal.Set;

    /// <summary>The length of a bin; null if there are none.</summary>
    public double? Resolution => Bins is null ? null : OneState.Model.Instrument.Resolution;

    /// <summary>Null unless the user has set a bin that does not resolve the levels.</summary>
    public string? Warning => Bins is { Resolves: false }
        ? "Bins of this -Resolution do not resolve the levels, so noise may pass for jumps and states. Leave it out, or give another."
        : null;

    private double FastestExit => OneState.ChainAt(Set.Recordings[0].Variables).ExitRates.Max();

    private double MisreadShare => ((TimingInstrument)OneState.Model.Instrument).MisreadShare(OneState.Posterior.Pass.Values);

    /// <summary>With the likelihood of the whole signal as its instrument.</summary>
    public static SignalModel Whole(FrameFit signal) => new(signal, null, signal.Fit);

    public static SignalModel Of(FrameFit signal, InstrumentOptions options, Workers workers)
    {
        double[] levels = signal.Levels;
        if (levels.Length == 1 || !levels.Zip(levels.Skip(1)).All(pair => pair.First < pair.Second))
        {
            return Whole(signal);
        }

        FlatSignal[] flat = FlatSignal.Of(signal, workers);
        double[] frameTimes = signal.Set.FrameTimes;
        Binning? bins = options.Resolution is double given
            ? Binning.Of(flat, frameTimes, levels, given, workers)
            : Binning.Shortest(flat, frameTimes, levels, signal.ExitRates.Max(), workers);
        if (bins is null)
        {
            return Whole(signal);
        }

        // With memory, instants also fit a signal whose steps are blurred.
        bool? averaged = options.Averaged ?? (signal.Setup is { Averaged: false, Memory: not NoiseMemory.None } ? null : signal.Setup.Averaged);
        SignalModel InBins(Binning chosen)
        {
            var climb = new Climb(Model.OneState(chosen.ToInstrument(signal.Set.Recordings, frameTimes, averaged)), signal.Estimate, workers);
            return new(signal, chosen, climb.Finish(Tolerance, FrameFitter.MostPasses));
        }

        // Widths do not show wild frames. Longer bins outvote those, but would be misread more often if they were fast hopping.
        SignalModel model = InBins(bins);
        double longer = OutvotingSize * model.Resolution!.Value;
        bool mayOutvote = options.Resolution is null && bins.Sizes.Max() == 1 && model.FastestExit * longer * LevelRules.LeastBins < 1;
        return mayOutvote && model.MisreadShare > MostMisread && InBins(Binning.Of(flat, frameTimes, levels, longer, workers)) is var outvoted
            && outvoted.MisreadShare < model.MisreadShare ? outvoted : model;
    }

    /// <summary>The fit of the whole signal with a fit's kinetics. Only a fit of the whole signal has moved its levels and noise.</summary>
    public FrameFit WithKinetics(Fit fit, Workers workers)
    {
        if (Bins is null)
        {
            return new(fit);
        }

        Estimate own = Signal.Estimate;
        Estimate both = own with { Values = own.Values.SetItems(fit.Estimate.Values), Scatters = own.Scatters.SetItems(fit.Estimate.Scatters) };
        var climb = new Climb(new Model(fit.Model.Kinetics, Signal.Instrument), both, workers);
        return new(climb.ToFit(tolerance: double.PositiveInfinity));
    }

    /// <summary>In the order of the set. Levels come from the whole signal, which tells single frames best, and states from the fit's instrument.</summary>
    /// <param name="fit">Of any kinetics, with the instrument of <see cref="OneState"/>.</param>
    /// <param name="stateOfNode">The groups of nodes, from 0, that count as states.</param>
    /// <param name="workers">The threads.</param>
    public DecodedFrames[] Decode(Fit fit, int[] stateOfNode, Workers workers)
    {
        FrameFit frames = WithKinetics(fit, workers);
        SamplePosteriors[] samples = frames.Decode(Bins is null ? stateOfNode : new int[stateOfNode.Length], workers).Samples;
        return workers.Map<DecodedFrames>(samples.Length, recording =>
        {
            FrameLevels levels = FrameLevels.Of(frames, recording, samples[recording]);
            int first = Set.Records[recording].First;
            if (Bins is null)
            {
                // A frame between two samples of a thinned signal takes the nearer one.
                int last = samples[recording].Levels.Length - 1;
                return new(levels, samples[recording].Switches, frame => Math.Min((frame - first + (Set.Stride / 2)) / Set.Stride, last));
            }

            float[] pairs = stateOfNode.Max() == 0 ? [] : ((ITimingLikelihood)fit.Model.Likelihood).Decode(fit.Posterior.Pass, recording, stateOfNode);
            (int size, int lastBin) = (Bins.Sizes[recording], Bins.Molecules[recording].Symbols.Length - 1);
            return new(levels, pairs, frame => Math.Min((frame - first) / size, lastBin));
        });
    }
}

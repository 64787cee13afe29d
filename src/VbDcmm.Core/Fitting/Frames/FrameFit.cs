using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting.Frames;

/// <summary>A fit of any kinetics to frames, read as levels, widths and noise. Signals are in the set's units.</summary>
internal sealed class FrameFit
{
    private SamplePosteriors[]? samples;

    public FrameFit(Fit fit)
    {
        Fit = fit;
        Instrument = (FrameInstrument)fit.Model.Instrument;
        Values = fit.Posterior.Position[fit.Model.KineticCount..fit.Model.Parameters.Length];
        Levels = LevelsOf(Values);
        Widths = WidthsOf(Values);
    }

    public Fit Fit { get; }

    public FrameInstrument Instrument { get; }

    public FrameSet Set => Instrument.Set;

    public FrameSetup Setup => Instrument.Setup;

    public int LevelCount => Setup.LevelCount;

    public double Evidence => Fit.Evidence;

    public Estimate Estimate => Fit.Estimate;

    /// <summary>The shared values of the instrument's parameters.</summary>
    public double[] Values { get; }

    /// <summary>In the fit's own order, which rises unless two have crossed.</summary>
    public double[] Levels { get; }

    public double[] Widths { get; }

    public NoiseModel NoiseModel =>
        Setup.Counts ? NoiseModel.Counts
        : Set.Stride > 1 || Setup.Memory != NoiseMemory.None || Setup.Term<SlowNoise>() is not null ? NoiseModel.Correlated
        : NoiseModel.White;

    public BaselineModel Baseline => Setup.Term<BaselineSpline>() is null ? BaselineModel.Fixed : BaselineModel.Drifting;

    /// <summary>In Hz; 0 for none.</summary>
    public double Hum => Setup.Term<Hum>()?.Frequency ?? 0;

    /// <summary>The share of a level that is left in a whitened sample.</summary>
    public double Gain => Instrument.Noise is NormalNoise normal ? normal.Gain(Values) : 1;

    /// <summary>A level's width over that of its whitened samples.</summary>
    public double Colour => Instrument.Noise is NormalNoise normal ? Math.Sqrt(normal.VarianceOverInnovation(Values)) * SlowWidening : 1;

    /// <summary>The samples that are expected on each level.</summary>
    public double[] LevelSamples
    {
        get
        {
            double[] time = new double[LevelCount];
            foreach (ChainGradient chain in Fit.Posterior.Pass.ChainGradients)
            {
                for (int node = 0; node < chain.Time.Length; node++)
                {
                    time[Fit.Model.Kinetics.Nodes[node].Level] += chain.Time[node] / Set.Resolution;
                }
            }

            return time;
        }
    }

    /// <summary>The transitions that a fit with one state expects.</summary>
    public double TransitionCount
    {
        get
        {
            Chain chain = Fit.ChainAt(Set.Recordings[0].Variables);
            return LevelSamples.Select((time, level) => -time * Set.Resolution * chain.Generator[level * (chain.Size + 1)]).Sum();
        }
    }

    /// <summary>The setup, with its guesses replaced by what was fitted.</summary>
    public FrameSetup FittedSetup => Setup with
    {
        Levels = Distinct([.. Levels.Order()]),
        Width = Math.Exp(Widths.Zip(LevelSamples, (width, count) => (count + 1) * Math.Log(width)).Sum() / (LevelSamples.Sum() + LevelCount)),
        Contrast = Math.Abs(Gain) * Colour,
    };

    private double SlowWidening => Setup.Term<SlowNoise>() is { } slow ? slow.Widening(Estimate.Coefficients[slow.Coefficients.Name]) : 1;

    /// <summary>One recording's own values of the instrument's parameters.</summary>
    public double[] ValuesOf(int recording) => Fit.Posterior.Pass.Values[recording];

    public double[] LevelsOf(double[] values) => [.. Enumerable.Range(0, LevelCount).Select(level => Instrument.Noise.Level(values, level))];

    public double[] WidthsOf(double[] values) => [.. Enumerable.Range(0, LevelCount).Select(level => Instrument.Noise.Width(values, level) * SlowWidening)];

    /// <summary>The baseline under one sample; 0 if it does not drift.</summary>
    public double BaselineAt(int recording, int sample) =>
        Setup.Term<BaselineSpline>() is { } spline ? spline.At(Estimate.Coefficients[spline.Coefficients.Name], recording, sample) / Math.Max(Gain, 0.01) : 0;

    /// <summary>What is known of every sample, with the hidden states told apart. The pass is made once.</summary>
    public SamplePosteriors[] Samples(Workers workers) =>
        samples ??= Decode([.. Fit.Model.Kinetics.Nodes.Select(node => node.State)], workers).Samples;

    /// <summary>A decoding pass in which every recording has its own chain, and so its own counts.</summary>
    /// <param name="stateOfNode">The groups of nodes that count as states, from 0.</param>
    /// <param name="workers">The threads.</param>
    public (SamplePosteriors[] Samples, Pass Pass) Decode(int[] stateOfNode, Workers workers)
    {
        Pass pass = Fit.Model.PassAt(Fit.Posterior.Position, chainEach: true, workers);
        return (((IFrameLikelihood)Fit.Model.Likelihood).Decode(pass, stateOfNode, workers)!, pass);
    }

    /// <summary>The model with one state, which is all that the search for an instrument needs.</summary>
    public static Model OneState(FrameSet set, FrameSetup setup) =>
        new(new StateKinetics(new(1, setup.LevelCount, set.Resolution) { AtEquilibrium = true }), new FrameInstrument(set, setup));

    /// <summary>The bins of a frame's mean need gaps above 0.</summary>
    private static double[] Distinct(double[] rising)
    {
        for (int level = 1; level < rising.Length; level++)
        {
            rising[level] = Math.Max(rising[level], rising[level - 1] + 1e-6);
        }

        return rising;
    }
}

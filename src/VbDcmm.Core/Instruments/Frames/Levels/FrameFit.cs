using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using VbDcmm.Fitting;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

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

    /// <summary>The rate out of each level, in a fit with one state.</summary>
    public double[] ExitRates => Fit.ChainAt(Set.Recordings[0].Variables).ExitRates;

    /// <summary>The transitions that a fit with one state expects.</summary>
    public double TransitionCount => LevelSamples.Zip(ExitRates, (samples, rate) => samples * Set.Resolution * rate).Sum();

    /// <summary>The setup, with its guesses replaced by what was fitted.</summary>
    public FrameSetup FittedSetup => Setup with
    {
        Levels = Distinct([.. Levels.Order()]),
        Width = Math.Exp(Widths.Zip(LevelSamples, (width, count) => (count + 1) * Math.Log(width)).Sum() / (LevelSamples.Sum() + LevelCount)),
        Contrast = Math.Abs(Gain) * Colour,
    };

    /// <summary>The share of the variance about the levels that is slow: that of the baseline within each recording, and of the slow noise.</summary>
    public double SlowShare
    {
        get
        {
            const int Places = 50;
            double Drift(int recording) =>
                Enumerable.Range(0, Places).Select(place => BaselineAt(recording, (int)((long)place * Set.Signals[recording].Length / Places))).Variance();
            double drift = Enumerable.Range(0, Set.Signals.Length).Sum(recording => Drift(recording) * Set.SeenCounts[recording]) / Set.SeenCount;
            double noise = Widths.Average(width => width * width);
            return 1 - (noise / (SlowWidening * SlowWidening) / (noise + drift));
        }
    }

    /// <summary>Whether the baseline needs its closest knots, and moves so far between two that it may have slipped by a level.</summary>
    public bool DriftIsFast
    {
        get
        {
            const int Span = BaselineSearch.ClosestKnots, Step = Span / 4;
            IEnumerable<double> moves =
                from recording in Enumerable.Range(0, Setup.Term<BaselineSpline>()?.Spacing <= Span && LevelCount > 1 ? Set.Signals.Length : 0)
                from step in Enumerable.Range(0, Math.Max(0, Set.Signals[recording].Length - Span) / Step)
                select Math.Abs(BaselineAt(recording, (step * Step) + Span) - BaselineAt(recording, step * Step));
            return moves.Any() && moves.Max() > BaselineSearch.FastDrift * (Levels.Max() - Levels.Min()) / (LevelCount - 1);
        }
    }

    private double SlowWidening => Setup.Term<SlowNoise>() is { } slow ? slow.Widening(Estimate.Coefficients[slow.Coefficients.Name]) : 1;

    /// <summary>One recording's own values of the instrument's parameters.</summary>
    public double[] ValuesOf(int recording) => Fit.Posterior.Pass.Values[recording];

    public double[] LevelsOf(double[] values) => [.. Enumerable.Range(0, LevelCount).Select(level => Instrument.Noise.Level(values, level))];

    public double[] WidthsOf(double[] values) => [.. Enumerable.Range(0, LevelCount).Select(level => Instrument.Noise.Width(values, level) * SlowWidening)];

    /// <summary>The standard deviation that was learned for a level's parameter, as a distance in the signal.</summary>
    public double LevelSpread(int level)
    {
        double spread = Estimate.Scatters.GetValueOrDefault(Instrument.Parameters[level].Name)?.Spread ?? 0;
        double Moved(double step) => Instrument.Noise.Level([.. Values.Select((value, p) => p == level ? value + step : value)], level);
        return Math.Abs(Moved(spread) - Moved(-spread)) / 2;
    }

    /// <summary>The baseline under one sample; 0 if it does not drift.</summary>
    public double BaselineAt(int recording, int sample) =>
        Setup.Term<BaselineSpline>() is { } spline ? spline.At(Estimate.Coefficients[spline.Coefficients.Name], recording, sample) / Math.Max(Gain, 0.01) : 0;

    /// <summary>The baseline and the hum under each of a recording's samples; null if there is neither.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[]? Curve(int recording)
    {
        ICurve[] terms = [.. Setup.Terms.OfType<ICurve>()];
        if (terms.Length == 0)
        {
            return null;
        }

        float[] curve = new float[Set.Signals[recording].Length];
        Array.ForEach(terms, term => term.Subtract(new(recording, 0, curve.Length, IsLast: true), Estimate.Coefficients[term.Coefficients.Name], curve));

        // The terms are added to whitened samples, so the regression carries them on.
        double Lag(int lag) => lag <= (int)Setup.Memory ? Estimate[NormalNoise.LagName(lag)] : 0;
        (double first, double second) = (Lag(1), Lag(2));
        double last = BaselineAt(recording, 0);
        double earlier = last;
        for (int t = 0; t < curve.Length; t++)
        {
            (earlier, last) = (last, (first * last) + (second * earlier) - curve[t]);
            curve[t] = (float)last;
        }

        return curve;
    }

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

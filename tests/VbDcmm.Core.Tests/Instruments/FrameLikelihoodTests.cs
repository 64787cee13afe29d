using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Kinetics;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

public class FrameLikelihoodTests
{
    public static TheoryData<string> Instruments =>
        ["instant", "camera", "tails", "blinks", "counts", "one colour", "sharp", "bead", "two samples", "baseline", "hum", "slow noise"];

    public static IEnumerable<object[]> EveryInstrumentAndWidth => from name in (IEnumerable<string>)Instruments
                                                                   from width in new[] { 128, 256, 512 }
                                                                   select new object[] { name, width };

    [Theory]
    [MemberData(nameof(EveryInstrumentAndWidth))]
    public void The_likelihood_is_the_plain_sum_also_where_a_record_is_cut_into_pieces(string name, int width)
    {
        Posterior posterior = At(name, [1500, 37, 90], width, "switching");
        Assert.Contains(((FrameInstrument)posterior.Model.Instrument).Set.Batches, batch => batch.IsCut);
        for (int recording = 0; recording < 3; recording++)
        {
            Assert.Equal(PlainLogLikelihood(posterior, recording), posterior.Pass.LogLikelihood[recording], 0.004);
        }
    }

    [Theory]
    [InlineData("camera", 128)]
    [InlineData("blinks", 256)]
    [InlineData("blinks", 512)]
    [InlineData("sharp", 512)]
    public void So_it_is_where_each_molecule_has_its_own_rates(string name, int width)
    {
        Posterior posterior = At(name, [1500, 37, 90, 400, 410, 420], width, "scatter");
        Assert.All(Enumerable.Range(0, 6), recording => Assert.Equal(PlainLogLikelihood(posterior, recording), posterior.Pass.LogLikelihood[recording], 0.004));
    }

    [Fact]
    public void Pieces_are_joined_exactly_when_the_chain_never_forgets()
    {
        Posterior posterior = At("camera", [3000], 0, "static");
        Assert.Equal(PlainLogLikelihood(posterior, 0), posterior.LogLikelihood, 0.004);
    }

    [Theory]
    [MemberData(nameof(Instruments))]
    public void The_gradient_matches_differences(string name) => CheckGradient(At(name, [400, 150, 90], 0, "switching"));

    [Theory]
    [InlineData("static")]
    [InlineData("scatter")]
    [InlineData("equilibrium")]
    [InlineData("continuum")]
    [InlineData("three levels")]
    public void So_it_does_for_every_kinetics(string kinetics) => CheckGradient(At("camera", [400, 150, 90], 0, kinetics));

    private static void CheckGradient(Posterior posterior)
    {
        for (int index = 0; index < posterior.Position.Length; index++)
        {
            double scale = Math.Sqrt(posterior.Information[index] + 1);
            double step = 0.02 / scale;
            double ValueAt(double shift)
            {
                double[] position = [.. posterior.Position];
                position[index] += shift;
                return new Posterior(posterior.Model, posterior.Scatters, position, new(1)).Value;
            }

            double difference = (ValueAt(step) - ValueAt(-step)) / (2 * step);
            string name = index < posterior.Model.Parameters.Length ? posterior.Model.Parameters[index].Name : $"unknown {index}";
            Assert.True(Math.Abs(difference - posterior.Gradient[index]) < (0.01 * scale) + (0.002 * Math.Abs(difference)),
                $"{name}: {posterior.Gradient[index]}, not {difference}");
        }
    }

    /// <summary>A model at arbitrary values, with a gap and an outlier in the data.</summary>
    private static Posterior At(string name, int[] lengths, int width, string kinetics)
    {
        TraceModel truth = TraceModel.FromRates([0.2, 0.8], [50, 80, 700, 900], [10])
            .WithNoise(0.12) with
        { FrameTime = 0.001, Exposure = FrameExposure.Averaged };
        truth = name is "counts" or "one colour" ? truth.WithNoise(0) with { Apparatus = new() { PhotonCount = 8, OneChannel = name == "one colour" } } : truth;
        TimeTrace Spoil(TimeTrace trace) =>
            trace with { Signal = new([.. trace.Signal.Select((value, t) => t is 11 or 12 ? double.NaN : t == 20 && trace.Donor is null ? 30 : value)]) };
        var set = new FrameSet(lengths.Select((length, index) => new FrameRecord(Spoil(new Simulator(truth).Simulate(length, 1, index)))), 1, width);
        double[] levels = kinetics == "three levels" ? [-0.3, 0, 0.4] : [-0.3, 0.4];
        var camera = new FrameSetup(levels, 0.15) { Averaged = true };
        FrameSetup setup = name switch
        {
            "instant" => camera with { Averaged = false },
            "tails" => camera with { HeavyTails = true },
            "blinks" => camera with { Blinks = true },
            "counts" or "one colour" => camera with { Counts = true },
            "sharp" => camera with { Averaged = false, Memory = NoiseMemory.OneSample },
            "bead" => camera with { Memory = NoiseMemory.OneSample },
            "two samples" => camera with { Memory = NoiseMemory.TwoSamples },
            "baseline" => camera.With(new BaselineSpline(set, 130, 0.3)),
            "hum" => camera.With(new Hum(set, 50.2, [1, 3], 0.1)),
            "slow noise" => camera.With(new SlowNoise(set.Signals, [.. lengths.Select(_ => levels)], [.. lengths.Select(_ => new[] { 0.15, 0.15 })])),
            _ => camera,
        };
        var shape = new StateShape(2, levels.Length, set.Resolution)
        {
            Switches = kinetics == "static" ? Switches.None : Switches.ByLevel,
            RatesScatter = kinetics == "scatter",
            AtEquilibrium = kinetics == "equilibrium",
            ExpectedSwitchRate = 0.02,
        };
        var model = new Model(kinetics == "continuum" ? new ContinuumKinetics(shape) : new StateKinetics(shape), new FrameInstrument(set, setup));
        var random = new Random(1);
        double[] position = [.. model.PositionOf(Estimate.Empty)
            .Select((value, index) => value + (index < model.KineticCount ? random.NextDouble() : 0.08 * random.NextDouble()))];
        return new(model, model.ScattersOf(Estimate.Empty), position, new(2));
    }

    /// <summary>The textbook's forward recursion in double precision, with each density written out. A camera's bins are checked elsewhere.</summary>
    private static double PlainLogLikelihood(Posterior posterior, int recording)
    {
        var instrument = (FrameInstrument)posterior.Model.Instrument;
        (FrameSet set, FrameSetup setup) = (instrument.Set, instrument.Setup);
        Chain chain = posterior.Pass.Chains[posterior.Pass.ChainOf[recording]];
        int n = chain.Size;
        double Value(string name) => instrument.Parameters.Select(parameter => parameter.Name).ToList().IndexOf(name) is >= 0 and int p
            ? posterior.Pass.Values[recording][p] : double.NaN;
        double Odds(string name) => double.IsNaN(Value(name)) ? 0 : Math.Exp(Value(name));
        double Chance(string name) => Odds(name) / (1 + Odds(name));
        double Lag(int lag) => lag <= (int)setup.Memory ? Value($"#lag {lag}") : 0;
        var arcs = new FrameArcs(setup, instrument.Noise.BinSpacing, posterior.Model.Kinetics.Nodes, posterior.Model.StepsOfCondition[0]);
        int bins = arcs.Plan.OutputCount - 2;
        using var scratch = new Scratch();
        double[] outputs = new FrameMatrices<Lanes128<double>>(arcs.Plan, [Array.ConvertAll(chain.Generator, rate => rate * 0.001)], scratch, sideBySide: false)
            .OnlyOutputs();
        Matrix<double> whole = PlainExponential.Of(chain.Generator, 0.001);
        float[] y = set.Signals[recording];
        double[] offsets = Offsets(posterior, set, recording);
        double reach = 0.35 + (2 * 0.15);

        double Broad(int t) => float.IsNaN(y[t]) ? 1 : Math.Max(1e-8, Cauchy.PDF(0.05, reach, y[t])) / set.Unit;
        double Earlier(int t) => t < 0 ? Math.Clamp(0, -1.2, 1.3) : float.IsNaN(y[t]) ? Earlier(t - 1) : Math.Clamp(y[t], -1.2, 1.3);
        double Density(int t, double x, double binWidth, int before)
        {
            TimeTrace trace = set.Records[recording].Trace;
            int frame = set.FrameOf(recording, t);
            double outliers = Chance("#outliers");
            if (float.IsNaN(y[t]))
            {
                return 1;
            }

            if (setup.Counts && trace.Donor is not null)
            {
                int total = (int)(trace.Donor[frame] + trace.Acceptor[frame]);
                double chance = double.Lerp(Chance("#count level 0"), Chance("#count level 1"), x);
                return outliers + ((1 - outliers) * (total + 1) * Binomial.PMF(chance, total, (int)trace.Acceptor[frame]));
            }

            if (setup.Counts)
            {
                double flat = 1 / ((4 * CountNoise.UsualCount(set)) + 10);
                return (outliers * flat)
                    + ((1 - outliers) * Poisson.PMF(double.Lerp(Odds("#count level 0"), Odds("#count level 1"), x), (int)trace.Signal[frame]));
            }

            double gain = 1 - Lag(1) - Lag(2), gap = Value("#level 1") - Value("#level 0");
            double level = Value("#level 0") + (x * gap), previous = Value($"#level {before}");
            double mean = double.IsNaN(Value("#response")) ? gain * level : (gain * previous) + (Value("#response") * (level - previous));
            mean += (Lag(1) * Earlier(t - 1)) + (Lag(2) * Earlier(t - 2)) + offsets[t];
            double width = Math.Sqrt(Math.Pow(set.LeastWidth, 2) + double.Lerp(Math.Pow(Odds("#width 0"), 2), Math.Pow(Odds("#width 1"), 2), x)
                + (Math.Pow(gain * gap * binWidth, 2) / 12));
            double normal = Normal.PDF(mean, width, y[t]) + (Odds("#tail 2") * Normal.PDF(mean, 2 * width, y[t]))
                + (Odds("#tail 4") * Normal.PDF(mean, 4 * width, y[t]));
            return (outliers * Broad(t)) + ((1 - outliers) * normal / (1 + Odds("#tail 2") + Odds("#tail 4")) / set.Unit);
        }

        Vector<double> lit = Vector<double>.Build.Dense(chain.First) * (setup.Blinks ? 0.99 : 1), dark = lit * (setup.Blinks ? 0.01 / 0.99 : 0);
        double sum = 0;
        for (int t = 0; t < y.Length; t++)
        {
            double[] inBin = [.. Enumerable.Range(0, Math.Max(0, bins)).Select(bin => Density(t, (bin + 0.5) / bins, 1.0 / bins, 0))];
            Matrix<double> frame = Matrix<double>.Build.Dense(n, n, (i, j) => !setup.Averaged
                ? whole[i, j] * Density(t, j % 2, 0, i % 2)
                : (outputs[(((1 * n) + i) * n) + j] * Density(t, j % 2, 0, 0))
                + inBin.Select((density, bin) => density * outputs[((((2 + bin) * n) + i) * n) + j]).Sum());
            (double begins, double ends) = (Chance("#blink begins"), Chance("#blink ends"));
            (lit, dark) = ((lit * frame * (1 - begins)) + (dark * ends * Broad(t)), ((lit * begins) + (dark * whole * (1 - ends))) * Broad(t));
            double total = lit.Sum() + dark.Sum();
            (lit, dark) = (lit / total, dark / total);
            sum += Math.Log(total);
        }

        return sum;
    }

    /// <summary>The mean terms. Each is checked against its formula by a test of its own.</summary>
    private static double[] Offsets(Posterior posterior, FrameSet set, int recording)
    {
        float[] negative = new float[set.Signals[recording].Length];
        foreach (IMeanTerm term in ((FrameInstrument)posterior.Model.Instrument).Setup.Terms)
        {
            (term as ICurve)?.Subtract(new(recording, 0, negative.Length, IsLast: true), posterior.Pass.Coefficients[0], negative);
            var memory = default(SlowNoise.Memory);
            for (int t = 0; t < negative.Length && term is SlowNoise; t++)
            {
                negative[t] -= (float)memory.Mean(posterior.Pass.Coefficients[0]);
                memory.Add(set.Signals[recording][t], [-0.3, 0.4], [0.15, 0.15]);
            }
        }

        return Array.ConvertAll(negative, value => -(double)value);
    }

    [Fact]
    public void A_spline_holds_a_straight_line_and_hum_a_sine()
    {
        var set = new FrameSet([new(new("flat", Generate.LinearRange(0, 999), 0.001))]);
        var spline = new BaselineSpline(set, 250, 1);
        Assert.All(new[] { 0, 249, 250, 777 }, t => Assert.Equal(t, spline.At([-125, 125, 375, 625, 875, 1125], 0, t), 1e-3));
        float[] samples = new float[100];
        new Hum(set, 50, [1, 3], 1).Subtract(new(0, 407, 100, IsLast: false), [1, 0, 0, 0.5], samples);
        Assert.All(Enumerable.Range(407, 100), t =>
            Assert.Equal(Math.Cos(Math.PI * t / 10) + (0.5 * Math.Sin(3 * Math.PI * t / 10)), -samples[t - 407], 0.035));
    }
}

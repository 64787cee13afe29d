using System.Numerics;
using MathNet.Numerics.Statistics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Simulation;

public class ApparatusTests
{
    private static readonly TraceModel Flat = TraceModel.FromRates([0.25], [], []).WithNoise(2) with { FrameTime = 0.001 };

    [Theory]
    [InlineData(3)]
    [InlineData(200)]
    public void Photons_are_a_Poisson_total_split_binomially(double photons)
    {
        TimeTrace trace = Record(Flat, new() { PhotonCount = photons });
        double[] totals = [.. trace.Donor.Zip(trace.Acceptor, (donor, acceptor) => donor + acceptor)];
        Assert.All(trace.Acceptor, count => Assert.Equal(Math.Round(count), count));
        Assert.Equal(1, totals.Mean() / photons, 0.01);
        Assert.Equal(1, totals.Variance() / photons, 0.025);
        Assert.Equal(Math.Exp(-photons), trace.Signal.Count(double.IsNaN) / 1e5, 0.003);
        double[] ratios = [.. trace.Signal.Where((_, t) => totals[t] == photons)];
        Assert.Equal(0.25, ratios.Mean(), 0.006);
        Assert.Equal(1, ratios.Variance() / (0.25 * 0.75 / photons), 0.1);
    }

    [Fact]
    public void One_channel_counts_its_level_and_the_background()
    {
        TimeTrace trace = Record(Flat, new() { OneChannel = true, PhotonCount = 8, BackgroundCount = 1 });
        Assert.Null(trace.Donor);
        Assert.Equal(3, trace.Signal.Mean(), 0.03);
        Assert.Equal(Math.Exp(-3), trace.Signal.Count(count => count == 0) / 1e5, 0.003);
    }

    [Fact]
    public void A_bead_has_the_variance_of_a_relaxed_telegraph_signal_and_noise_of_its_own_time()
    {
        var bead = new Apparatus { RelaxationTime = 0.005 };
        TraceModel jumping = TraceModel.FromRates([0, 1], [60, 40], []).WithNoise(0) with { FrameTime = 0.001 };
        Assert.Equal(0.24 / (1 + (100 * 0.005)), Record(jumping, bead).Signal.Variance(), 0.005);
        TimeTrace resting = Record(Flat, bead);
        Assert.Equal(2, resting.Signal.StandardDeviation(), 0.04);
        Assert.Equal(Math.Exp(-0.2), Correlation(resting, 1), 0.01);
        Assert.Equal(Math.Exp(-1), Correlation(resting, 5), 0.02);
        Assert.Equal(2, Record(Flat with { Exposure = FrameExposure.Averaged }, bead).Signal.StandardDeviation(), 0.04);
    }

    [Fact]
    public void Correlated_noise_leaves_the_jumps_sharp()
    {
        TraceModel model = TraceModel.FromRates([0, 1], [1, 1], []);
        TimeTrace trace = Record(model, new() { NoiseCorrelation = 0.4 });
        var noise = new TimeTrace("noise", trace.Signal.Select((value, t) => value - trace.TrueLevelPath[t] + 1));
        Assert.Equal(0.1, noise.Signal.StandardDeviation(), 0.001);
        Assert.Equal(0.4, Correlation(noise, 1), 0.01);
        Assert.Equal(0.16, Correlation(noise, 2), 0.012);
        Assert.Equal(Record(model, new()).TrueLevelPath, trace.TrueLevelPath);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(50)]
    public void Filtered_noise_and_jumps_have_the_spectrum_of_a_Bessel_filter(double cutOff)
    {
        double[] frequencies = [.. Enumerable.Range(0, 20_000).Select(i => (i + 0.5) * cutOff / 1000)];
        double Power(double frequency)
        {
            var s = new Complex(0, 2.1139 * frequency / cutOff);
            return Math.Pow((105 / ((s * s * s * s) + (10 * s * s * s) + (45 * s * s) + (105 * s) + 105)).Magnitude, 2);
        }

        Assert.Equal(0.5, Power(cutOff), 1e-4);
        var filter = new Apparatus { LowPass = cutOff };
        TimeTrace noise = Record(Flat, filter);
        Assert.Equal(2, noise.Signal.StandardDeviation(), 0.05);
        foreach (int lag in (int[])[1, 2, 5])
        {
            Assert.Equal(frequencies.Sum(f => Power(f) * Math.Cos(2 * Math.PI * f * lag * 0.001)) / frequencies.Sum(Power), Correlation(noise, lag), 0.02);
        }

        TimeTrace jumps = Record(TraceModel.FromRates([0, 1], [100, 100], []).WithNoise(0) with { FrameTime = 0.001 }, filter);
        double variance = frequencies.Sum(f => Power(f) * 200 / ((200 * 200) + Math.Pow(2 * Math.PI * f, 2))) * cutOff / 1000;
        Assert.Equal(variance, jumps.Signal.Variance(), 0.004);
    }

    [Fact]
    public void A_filtered_signal_crosses_halfway_where_the_true_level_changes()
    {
        TimeTrace trace = Record(TraceModel.FromRates([0, 1], [2, 2], []).WithNoise(0) with { FrameTime = 0.001 }, new() { LowPass = 50 });
        int wrong = trace.Signal.Where((value, t) => value > 0.5 != (trace.TrueLevelPath[t] == 2)).Count();
        Assert.InRange(wrong, 0, trace.TrueLevelPath.CountChanges() / 2);
    }

    [Fact]
    public void Drift_is_smooth_and_has_its_range()
    {
        FrameSeries signal = Record(Flat.WithNoise(0), new() { Drift = 3 }).Signal;
        Assert.Equal(3, signal.Max() - signal.Min(), 1e-9);
        Assert.Equal(0.25, signal.Mean(), 1e-9);
        Assert.InRange(signal.Zip(signal.Skip(1), (a, b) => Math.Abs(a - b)).Max(), 0, 1e-3);
    }

    [Theory]
    [InlineData(FrameExposure.Instant, 0.2)]
    [InlineData(FrameExposure.Averaged, 0.18951)]
    public void Hum_has_its_harmonics(FrameExposure exposure, double third)
    {
        FrameSeries signal = Record(Flat.WithNoise(0) with { Exposure = exposure }, new() { Hum = 60, HumAmplitudes = [1, 0, 0.2] }).Signal;
        double Amplitude(double frequency) =>
            signal.Select((value, t) => Complex.FromPolarCoordinates(value, 2 * Math.PI * frequency * t / 1000)).Aggregate(Complex.Add).Magnitude / 5e4;
        Assert.Equal(1, Amplitude(60), 0.01);
        Assert.Equal(0, Amplitude(120), 1e-6);
        Assert.Equal(third, Amplitude(180), 1e-4);
    }

    [Fact]
    public void Blinks_darken_every_channel_for_their_time()
    {
        var blinks = new Apparatus { BlinkRate = 25, BlinkTime = 0.01 };
        TimeTrace counted = Record(Flat, blinks with { PhotonCount = 100 }), plain = Record(Flat.WithNoise(0), blinks);
        Assert.Equal(counted.Signal.Select(double.IsNaN), plain.Signal.Select(value => value == 0));
        Assert.Equal(0.2, counted.Signal.Count(double.IsNaN) / 1e5, 0.02);
        Assert.Equal(Math.Exp(-0.125 * 4), Correlation(plain, 4), 0.025);
    }

    [Fact]
    public void Outliers_have_their_share()
    {
        Assert.InRange(Record(Flat, new() { OutlierShare = 0.01 }).Signal.Count(value => Math.Abs(value) > 10), 780, 1020);
        TimeTrace counted = Record(Flat, new() { OutlierShare = 0.01, PhotonCount = 50 });
        Assert.InRange(counted.Donor.Count(count => count > 150), 410, 590);
        Assert.InRange(counted.Acceptor.Count(count => count > 150), 410, 590);
    }

    [Fact]
    public void Wandering_rates_are_log_normal_with_their_time()
    {
        // Equal rates make the jumps a Cox process: windows' counts have mean k exp(s^2 / 2), and covariance mean^2 (exp(s^2 rho) - 1).
        TraceModel model = TraceModel.FromRates([0, 1], [0.2, 0.2], []) with { FrameTime = 1, Wander = new([0.5], Time: 400) };
        IEnumerable<Stay> stays = model.Wander.Walk(model.Law, levelCount: 2, frameTime: 1, 4_000_000, new(3));
        var counts = new double[100_000];
        foreach (Stay stay in stays)
        {
            counts[(int)(stay.Start / 40)]++;
        }

        double mean = 8 * Math.Exp(0.125);
        Assert.Equal(1, counts.Mean() / mean, 0.025);
        Assert.Equal(Math.Exp(0.25 * Math.Exp(-0.2)) - 1, counts[2..].Covariance(counts[..^2]) / (mean * mean), 0.025);
        Assert.Equal(Math.Exp(0.25 * Math.Exp(-1)) - 1, counts[10..].Covariance(counts[..^10]) / (mean * mean), 0.02);
    }

    [Fact]
    public void Rates_that_wander_against_each_other_move_the_occupancy()
    {
        double Scatter(params double[] spreads) => Record(TraceModel.FromRates([0, 1], [5, 5], []) with { Wander = new(spreads, Time: 100) }, new())
            .TrueLevelPath.Chunk(200).Select(chunk => chunk.Average()).StandardDeviation();
        Assert.InRange(Scatter(0.7), 0.03, 0.08);
        Assert.InRange(Scatter(0.7, -0.7), 0.2, 0.3);
    }

    [Theory]
    [InlineData(FrameExposure.Instant)]
    [InlineData(FrameExposure.Averaged)]
    public void Any_generator_is_walked_from_its_equilibrium_or_its_given_start(FrameExposure exposure)
    {
        // A one-way cycle spends time in each node in inverse proportion to its rate.
        double[] cycle = [-1, 1, 0, 0, -2, 2, 4, 0, -4];
        TraceModel model = TraceModel.FromGenerator([0, 1], cycle, [0, 0, 1], [0, 1, 2]) with { Exposure = exposure };
        TimeTrace trace = Record(model, new());
        Assert.Equal(2 / 7.0, trace.TrueStatePath.Count(state => state == 2) / 1e5, 0.012);
        Assert.Equal(1 / 7.0, trace.Signal.Mean(), 0.008);
        var started = new Simulator(TraceModel.FromGenerator([0, 1], cycle, [0, 0, 1], [0, 1, 2], [0, 0, 1]) with { Exposure = exposure, FrameTime = 1e-6 });
        Assert.All(Enumerable.Range(0, 20), index => Assert.Equal(2, started.Simulate(2, 1, index).TrueLevelPath[0]));
    }

    private static TimeTrace Record(TraceModel model, Apparatus apparatus) => new Simulator(model with { Apparatus = apparatus }).Simulate(100_000, 1);

    private static double Correlation(TimeTrace trace, int lag) => trace.Signal.Skip(lag).Covariance(trace.Signal.SkipLast(lag)) / trace.Signal.Variance();
}

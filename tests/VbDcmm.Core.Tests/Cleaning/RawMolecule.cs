using MathNet.Numerics.Distributions;
using VbDcmm.Cleaning;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

/// <summary>A homogeneous molecule as a camera records it, with dyes that blink and bleach in continuous time. The benchmarks use it too.</summary>
internal sealed record RawMolecule
{
    public int Seed { get; init; }

    public int FrameCount { get; init; } = 1000;

    public double[] Levels { get; init; } = [0.25, 0.75];

    /// <summary>Per second, from each level to each other, at 0.1 s a frame.</summary>
    public double Rate { get; init; } = 0.5;

    public double Brightness { get; init; } = 1000;

    /// <summary>Of donor plus acceptor, as a share of the brightness. Half of its variance is there in the dark too.</summary>
    public double Noise { get; init; } = 0.08;

    public double[] Background { get; init; } = [0, 0, 0];

    public double Leakage { get; init; }

    /// <summary>The acceptor's light from the donor's laser, as a share of the brightness.</summary>
    public double DirectExcitation { get; init; }

    public double Gamma { get; init; } = 1;

    public bool HasDirect { get; init; }

    public double DonorBleach { get; init; } = double.PositiveInfinity;

    public double AcceptorBleach { get; init; } = double.PositiveInfinity;

    public (double Start, double End)[] DonorBlinks { get; init; } = [];

    public (double Start, double End)[] AcceptorBlinks { get; init; } = [];

    public double End => Math.Min(FrameCount, Math.Min(DonorBleach, AcceptorBleach));

    public EditSettings Calibration => new() { Background = HasDirect ? Background : Background[..2], Leakage = Leakage, Gamma = Gamma };

    /// <summary>The same molecule, with steady dyes, for as long as this one lasts.</summary>
    public RawMolecule Unspoilt => this with
    {
        FrameCount = (int)End,
        DonorBleach = double.PositiveInfinity,
        AcceptorBleach = double.PositiveInfinity,
        DonorBlinks = [],
        AcceptorBlinks = []
    };

    /// <summary>A molecule and a microscope drawn at random. A third lose only the donor, a third only the acceptor, and a third both.</summary>
    public static RawMolecule Draw(int seed, bool bleaches)
    {
        var random = new SeededRandom(seed, 77);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double Spread(double low, double high) => Math.Exp(Between(Math.Log(low), Math.Log(high)));
        int frames = (int)Spread(200, 3000);
        (double, double)[] Blinks() => [.. Enumerable.Range(0, Poisson.Sample(random, frames / 500.0)).Select(_ => Between(0, frames))
            .Select(start => (start, start + Exponential.Sample(random, 0.2)))];
        double brightness = Spread(100, 20_000), floor = random.Next(2) * brightness, first = Between(0.15, 0.9) * frames, never = double.PositiveInfinity;
        double low = Between(0.1, 0.35), high = Between(0.65, 0.9);
        int fate = bleaches ? random.Next(3) : -1;
        return new()
        {
            Seed = seed,
            FrameCount = frames,
            Levels = random.Next(5) switch { 0 => [Between(0.3, 0.9)], 1 => [low, (low + high) / 2, high], _ => [low, high] },
            Rate = Spread(0.1, 1.5),
            Brightness = brightness,
            Noise = Spread(0.04, 0.16),
            Background = [floor * Between(0, 0.3), floor * Between(0, 0.3), floor * Between(0, 0.3)],
            Leakage = Between(0, 0.12),
            Gamma = Spread(0.6, 1.6),
            HasDirect = random.Next(3) == 0,
            DonorBleach = fate switch { 0 => first, 2 => Between(first, frames), _ => never },
            AcceptorBleach = fate > 0 ? first : never,
            DonorBlinks = Blinks(),
            AcceptorBlinks = Blinks(),
        };
    }

    /// <summary>
    /// Molecules drawn at random under this one's microscope. Their brightness and background vary by a fifth, and a quarter never bleach.
    /// </summary>
    public TimeTrace[] Movie(int count) =>
    [
        .. Enumerable.Range(0, count).Select(i =>
        {
            var random = new SeededRandom(Seed, 1000 + i);
            double Near(double value) => value * (0.8 + (0.4 * random.NextDouble()));
            RawMolecule molecule = Draw((1000 * Seed) + i, bleaches: i % 4 > 0) with
            {
                Brightness = Near(Brightness),
                Background = [.. Background.Select(Near)],
                Noise = Noise,
                Leakage = Leakage,
                DirectExcitation = DirectExcitation,
                Gamma = Gamma,
                HasDirect = HasDirect,
            };

            // Under its own laser, an acceptor also bleaches after its donor.
            bool outlives = double.IsFinite(molecule.DonorBleach) && double.IsInfinity(molecule.AcceptorBleach);
            molecule = outlives
                ? molecule with { AcceptorBleach = molecule.DonorBleach + Exponential.Sample(random, 3.0 / molecule.FrameCount) }
                : molecule;
            return molecule.Record() with { Name = $"molecule {i}" };
        }),
    ];

    /// <summary>The share of a frame in which either dye blinks.</summary>
    public double Blinking(int frame) => 1 - (Lit(frame, DonorBlinks, double.PositiveInfinity) * Lit(frame, AcceptorBlinks, double.PositiveInfinity));

    public TimeTrace Record()
    {
        TraceModel model = TraceModel.FromRates(Levels, Enumerable.Repeat(Rate, Levels.Length * (Levels.Length - 1)), []).WithNoise(0);
        TimeTrace truth = new Simulator(model with { Exposure = FrameExposure.Averaged }).Simulate(FrameCount, Seed);
        var random = new SeededRandom(Seed, 78);
        double Count(double share, int channel) => Background[channel] + (Brightness * Normal.Sample(random, share, Noise * Math.Sqrt(0.25 + (share / 2))));
        double[] donor = new double[FrameCount], acceptor = new double[FrameCount], direct = new double[FrameCount];
        for (int t = 0; t < FrameCount; t++)
        {
            double excited = Lit(t, DonorBlinks, DonorBleach), taking = Lit(t, AcceptorBlinks, AcceptorBleach), transfer = taking * truth.Signal[t];
            double given = excited * (1 - transfer) / Math.Sqrt(Gamma);
            double taken = (excited * transfer * Math.Sqrt(Gamma)) + (Leakage * given) + (DirectExcitation * taking);
            (donor[t], acceptor[t], direct[t]) = (Count(given, 0), Count(taken, 1), Count(taking, 2));
        }

        return truth with
        {
            Signal = new([.. donor.Zip(acceptor, (d, a) => a / (d + a))]),
            Donor = new(donor),
            Acceptor = new(acceptor),
            DirectAcceptor = HasDirect ? new(direct) : null
        };
    }

    private static double Lit(int frame, (double Start, double End)[] blinks, double bleach) =>
        Math.Max(0, Math.Clamp(bleach - frame, 0, 1) - blinks.Sum(blink => Math.Max(0, Math.Min(blink.End, frame + 1) - Math.Max(blink.Start, frame))));
}

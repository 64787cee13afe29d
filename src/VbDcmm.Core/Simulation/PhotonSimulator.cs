using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Simulation;

/// <summary>
/// Makes recordings of single photons. A recording depends only on the model, the seed and its index. Safe to share between
/// threads.
/// </summary>
internal sealed class PhotonSimulator
{
    // A passage is followed for this many of its times to each side of the middle, where its light is down to a 3,000th.
    private const double Reach = 1;

    private const int CancellationStride = 1 << 16;

    private readonly TraceModel model;
    private readonly Detection detection;
    private readonly Simulator paths;

    public PhotonSimulator(TraceModel model, Detection detection)
    {
        detection.Check(model);
        (this.model, this.detection) = (model with { Exposure = FrameExposure.Averaged }, detection);
        paths = new(this.model);
    }

    private double FrameTime => model.FrameTime ?? 1;

    /// <summary>
    /// An immobilised molecule that cannot bleach is ready to be fitted, and knows its background. All else is a whole recording.
    /// </summary>
    public PhotonStream Simulate(int seed, int index = 0, CancellationToken cancellation = default)
    {
        SeededRandom random = new Draws(seed, index).For(Draws.Use.Noise);
        List<Photon> photons = [];
        if (detection.BurstTime is double transit)
        {
            int molecule = 0, moleculeSeed = random.Next();
            foreach (double middle in Arrivals(detection.MoleculeRate, detection.Duration, random, cancellation))
            {
                // A straight passage through a normal focus, at a random distance from its axis and at a random speed.
                double time = Gamma.Sample(random, 2, 2 / transit), peak = Math.Exp(-2 * random.NextDouble());
                double Brightness(double age) => Math.Exp(-8 * Math.Pow((age / time) - Reach, 2));
                var passage = new Passage(middle - (Reach * time), 2 * Reach * time, peak * detection.PhotonRate, Brightness);
                Emit(photons, passage, new(moleculeSeed, molecule++), random, cancellation);
            }
        }
        else
        {
            Emit(photons, new(0, detection.Duration, detection.PhotonRate, _ => 1), new(seed, index), random, cancellation);
        }

        foreach (PhotonChannel channel in Enum.GetValues<PhotonChannel>().Take(detection.TwoLasers ? 4 : 2))
        {
            photons.AddRange(Arrivals(detection.BackgroundRate, detection.Duration, random, cancellation)
                .Select(time => new Photon(time, channel, 0, 0)));
        }

        photons.Sort((first, second) => first.Time.CompareTo(second.Time));
        bool ready = detection.BurstTime is null && detection.BleachTime is null;
        double stray = ready ? detection.BackgroundRate : 0;
        T[] Each<T>(Func<Photon, T> part) => [.. photons.Select(part)];
        return new(Simulator.NameOf(model, seed, index), Each(photon => (long)(photon.Time / Detection.TickTime)),
            Each(photon => photon.Channel))
        {
            Source = model.Name,
            TickTime = Detection.TickTime,
            IsBurst = ready,
            HasTwoLasers = detection.TwoLasers,
            Background = new(stray, stray, detection.TwoLasers ? stray : 0),
            TrueLevels = new(Each(photon => photon.Level)),
            TrueStates = new(Each(photon => photon.State)),
        };
    }

    private static IEnumerable<double> Arrivals(double rate, double duration, SeededRandom random, CancellationToken cancellation)
    {
        int count = 0;
        for (double time = Wait(random) / rate; time < duration; time += Wait(random) / rate)
        {
            if (count++ % CancellationStride == 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            yield return time;
        }
    }

    private static double Wait(SeededRandom random) => -Math.Log(1 - random.NextDouble());

    /// <summary>One molecule's photons: a steady stream at its peak rate, thinned to its brightness.</summary>
    private void Emit(List<Photon> photons, Passage passage, Draws draws, SeededRandom random, CancellationToken cancellation)
    {
        double frames = Math.Ceiling(passage.Length / FrameTime) + 1;
        TraceModel.Require(frames <= int.MaxValue, "-FrameTime", "a longer time, or leave it out");
        SeededRandom shifts = draws.For(Draws.Use.Levels);
        double[] shares = [.. model.Levels.Select(level => level + Normal.Sample(shifts, 0, model.LevelSpread))];
        double Life() => detection.BleachTime * Wait(random) ?? double.PositiveInfinity;
        (double donorLife, double acceptorLife) = (Life(), Life());
        using IEnumerator<Stay> stays = paths.Walker(draws, (int)frames)().GetEnumerator();
        stays.MoveNext();
        foreach (double age in Arrivals((detection.TwoLasers ? 2 : 1) * passage.PeakRate, passage.Length, random, cancellation))
        {
            while (stays.Current.End * FrameTime <= age && stays.MoveNext())
            {
                cancellation.ThrowIfCancellationRequested();
            }

            (int level, int state) = (model.Law.LevelOf(stays.Current.Node), model.Law.StateOf(stays.Current.Node));
            bool direct = detection.TwoLasers && random.Next(2) == 0, whole = age < Math.Min(donorLife, acceptorLife);
            PhotonChannel channel = direct ? PhotonChannel.DirectAcceptor
                : whole && random.NextDouble() < shares[level] ? PhotonChannel.Acceptor
                : PhotonChannel.Donor;
            double time = passage.Start + age;
            if (age < (direct ? acceptorLife
                : donorLife) && random.NextDouble() < passage.Brightness(age) && time >= 0 && time < detection.Duration)
            {
                photons.Add(new(time, channel, (byte)(whole ? level + 1 : 0), (byte)(whole ? state + 1 : 0)));
            }
        }
    }

    private readonly record struct Photon(double Time, PhotonChannel Channel, byte Level, byte State);

    /// <summary>One molecule's time in sight, and its share of the peak rate at each age.</summary>
    private sealed record Passage(double Start, double Length, double PeakRate, Func<double, double> Brightness);
}

using MathNet.Numerics.Distributions;
using VbDcmm.Formats.Photons;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

/// <summary>Molecules on a set-up with real lasers and detectors. It shares no code with the product's simulator.</summary>
internal sealed class MadePhotons(int seed)
{
    private readonly Random random = new(seed);

    /// <summary>Seconds.</summary>
    public double Tick { get; set; } = 12.5e-9;

    public double Duration { get; set; } = 5;

    /// <summary>Stray photons a second on each detector.</summary>
    public double Background { get; set; } = 500;

    /// <summary>The levels, which a molecule visits in a ring.</summary>
    public double[] Efficiencies { get; set; } = [0.5];

    public double SwitchRate { get; set; }

    /// <summary>Each level's light under the donor's laser, up to 1; null if all are equally bright.</summary>
    public double[]? Brightness { get; set; }

    /// <summary>On each level, the share of the acceptors' photons that a second acceptor gives, on detector 2; null for two colours.</summary>
    public double[]? SecondShares { get; set; }

    /// <summary>How often the acceptor goes dark, in a second.</summary>
    public double BlinkRate { get; set; }

    public double BlinkTime { get; set; } = 200e-6;

    /// <summary>The acceptor detector's share of the donor's light while the acceptor is dark.</summary>
    public double Leakage { get; set; } = 0.05;

    /// <summary>The photons a second of one molecule that stays in the focus throughout; null for molecules that diffuse.</summary>
    public double? SteadyRate { get; set; }

    /// <summary>The acceptor's light under its own laser, over all light under the donor's.</summary>
    public double Direct { get; set; }

    /// <summary>Whether the donor's and the acceptor's lasers are on at a time in seconds.</summary>
    public Func<double, (bool Donor, bool Acceptor)> Lasers { get; set; } = _ => (true, false);

    /// <summary>The share of its background that the acceptor's detector gets at a time.</summary>
    public Func<double, double> RoomLight { get; set; } = _ => 1;

    /// <summary>In nanoseconds; null for no nanotimes.</summary>
    public Func<Photon, double>? Nanotime { get; set; }

    public double AfterpulseChance { get; set; }

    public double AfterpulseTime { get; set; } = 0.5e-6;

    /// <summary>What a study prints of a set that fails.</summary>
    public string? Remark { get; set; }

    public List<Photon> Photons { get; } = [];

    public double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    public double Wait(double mean) => -mean * Math.Log(1 - random.NextDouble());

    public double Scatter(double width) => Normal.Sample(random, 0, width);

    public PhotonStream Read(PhotonSetup? setup = null, PhotonOptions? options = null)
    {
        if (Photons.Count == 0)
        {
            Emit();
        }

        var source = new PhotonSource(Stream.Null, "made", "made", options ?? new(), CancellationToken.None);
        setup = (setup ?? new()) with { TickTime = Tick, HasNanotimes = Nanotime is not null, NanotimeUnit = 16e-12 };
        var collector = new PhotonCollector(source, setup, Photons.Count);
        Photons.ForEach(photon => collector.Add((long)(photon.Time / Tick), photon.Detector, (int)((Nanotime?.Invoke(photon) ?? 0) / 0.016)));
        return collector.Finish("made", []).Single();
    }

    /// <summary>The efficiency of the molecules' own photons as they were sorted, less that of those which the donor's laser truly excited.</summary>
    public double EfficiencyError(PhotonStream stream)
    {
        double found = Photons.Where((photon, i) => !photon.IsStray && stream.Channels[i] <= PhotonChannel.Acceptor).Average(photon => photon.Detector);
        return found - Photons.Where(photon => photon is { IsStray: false, IsDirect: false }).Average(photon => photon.Detector);
    }

    private void Emit()
    {
        const double Width = 0.5e-3, Arrivals = 30;
        if (SteadyRate is double rate)
        {
            Shine(0, Duration, rate, _ => 1);
        }

        for (double centre = 0.01 + Wait(1 / Arrivals); SteadyRate is null && centre < Duration; centre += Wait(1 / Arrivals))
        {
            Shine(centre - (3 * Width), centre + (3 * Width), 2e4 + Wait(1e5), time => Math.Exp(-Math.Pow((time - centre) / Width, 2) / 2));
        }

        for (double time = Wait(0.5 / Background); time < Duration; time += Wait(0.5 / Background))
        {
            int detector = random.Next(2);
            Photons.AddRange(detector == 0 || Between(0, 1) < RoomLight(time) ? [new(time, detector, IsDirect: false, IsStray: true)] : []);
        }

        Photon[] echoed = [.. Photons.Where(_ => Between(0, 1) < AfterpulseChance)];
        Photons.AddRange(echoed.Select(photon => photon with { Time = photon.Time + 50e-9 + Wait(AfterpulseTime), IsStray = true, IsEcho = true }));
        Photons.Sort((first, second) => first.Time.CompareTo(second.Time));
    }

    private void Shine(double time, double end, double peak, Func<double, double> profile)
    {
        double leaves = time;
        bool isDark = BlinkRate > 0 && Between(0, 1 + (BlinkRate * BlinkTime)) > 1;
        double Stay() => Wait(isDark ? BlinkTime : 1 / BlinkRate);
        double blinks = BlinkRate > 0 ? time + Stay() : double.PositiveInfinity;
        for (int level = random.Next(Efficiencies.Length); time < end; time += Wait(1 / (peak * (1 + Direct))))
        {
            for (; SwitchRate > 0 && leaves < time; leaves += Wait(1 / SwitchRate))
            {
                level = (level + 1) % Efficiencies.Length;
            }

            for (; blinks < time; blinks += Stay())
            {
                isDark = !isDark;
            }

            bool isDirect = Between(0, 1 + Direct) > 1, isLit = isDirect ? Lasers(time).Acceptor && !isDark : Lasers(time).Donor;
            if (isLit && Between(0, 1) < profile(time) * (isDirect || isDark ? 1 : Brightness?[level] ?? 1))
            {
                bool isAcceptor = isDirect || Between(0, 1) < (isDark ? Leakage : Efficiencies[level]);
                bool isSecond = isAcceptor && !isDirect && SecondShares is not null && Between(0, 1) < SecondShares[level];
                Photons.Add(new(time, isSecond ? 2 : isAcceptor ? 1 : 0, isDirect, IsStray: false, IsDark: isDark));
            }
        }
    }

    public sealed record Photon(double Time, int Detector, bool IsDirect, bool IsStray, bool IsEcho = false, bool IsDark = false);
}

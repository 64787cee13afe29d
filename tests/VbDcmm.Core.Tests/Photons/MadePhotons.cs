using MathNet.Numerics.Distributions;
using VbDcmm.Formats.Photons;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

/// <summary>Diffusing molecules on a set-up with real lasers and detectors. It shares no code with the product's simulator.</summary>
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

    /// <summary>The acceptor's light under its own laser, over all light under the donor's.</summary>
    public double Direct { get; set; }

    /// <summary>Whether the donor's and the acceptor's lasers are on at a time in seconds.</summary>
    public Func<double, (bool Donor, bool Acceptor)> Lasers { get; set; } = _ => (true, false);

    /// <summary>The share of its background that the acceptor's detector gets at a time.</summary>
    public Func<double, double> RoomLight { get; set; } = _ => 1;

    /// <summary>In nanoseconds; null for no nanotimes.</summary>
    public Func<Photon, double> Nanotime { get; set; }

    public double AfterpulseChance { get; set; }

    public double AfterpulseTime { get; set; } = 0.5e-6;

    /// <summary>What a study prints of a set that fails.</summary>
    public string Remark { get; set; }

    public List<Photon> Photons { get; } = [];

    public double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    public double Wait(double mean) => -mean * Math.Log(1 - random.NextDouble());

    public double Scatter(double width) => Normal.Sample(random, 0, width);

    public PhotonStream Read(PhotonSetup setup = null, PhotonOptions options = null)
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
        for (double centre = 0.01 + Wait(1 / Arrivals); centre < Duration; centre += Wait(1 / Arrivals))
        {
            double peak = 2e4 + Wait(1e5), time = centre - (3 * Width), leaves = time;
            for (int level = random.Next(Efficiencies.Length); time < centre + (3 * Width); time += Wait(1 / (peak * (1 + Direct))))
            {
                for (; SwitchRate > 0 && leaves < time; leaves += Wait(1 / SwitchRate))
                {
                    level = (level + 1) % Efficiencies.Length;
                }

                bool isDirect = Between(0, 1 + Direct) > 1, isLit = isDirect ? Lasers(time).Acceptor : Lasers(time).Donor;
                if (isLit && Between(0, 1) < Math.Exp(-Math.Pow((time - centre) / Width, 2) / 2))
                {
                    Photons.Add(new(time, isDirect || Between(0, 1) < Efficiencies[level] ? 1 : 0, isDirect, IsStray: false));
                }
            }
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

    public sealed record Photon(double Time, int Detector, bool IsDirect, bool IsStray, bool IsEcho = false);
}

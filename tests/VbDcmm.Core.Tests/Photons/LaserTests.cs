using PureHDF;
using VbDcmm.Formats.Photons;
using VbDcmm.Formats.Photons.Lasers;
using VbDcmm.Tests.Formats;
using VbDcmm.Traces;
using Xunit.Abstractions;

namespace VbDcmm.Tests.Photons;

/// <summary>Lasers are found from the photons. The studies grow with the scale of the fuzzing, and print their figures.</summary>
public class LaserTests(ITestOutputHelper output)
{
    private static int Sets => 4 * FuzzTests.Scale;

    [Theory]
    [InlineData("alternating")]
    [InlineData("PAX")]
    [InlineData("pulsed")]
    public void Found_windows_give_the_efficiency(string kind)
    {
        List<double> errors = [];
        for (int seed = 0; seed < Sets; seed++)
        {
            MadePhotons made = kind == "pulsed" ? Pulsed(seed, twoLasers: true) : Alternating(seed, pax: kind == "PAX");
            PhotonStream stream = null;
            Exception refusal = Record.Exception(() => stream = made.Read());
            errors.Add(stream?.HasTwoLasers == true ? Math.Abs(made.EfficiencyError(stream)) : 1);
            if (errors[^1] > 0.02)
            {
                output.WriteLine($"Seed {seed}: {errors[^1]:F3} {made.Remark} {string.Join(' ', made.Efficiencies)}. {stream?.Warnings}{refusal?.Message}");
            }
        }

        int within = errors.Count(error => error <= 0.02);
        output.WriteLine($"{kind}: {within} of {Sets} within 0.02; median {errors.Order().ElementAt(Sets / 2):F4}; greatest {errors.Max():F4}");
        Assert.InRange(within, 0.98 * Sets, Sets);
    }

    [Theory]
    [InlineData("steady")]
    [InlineData("switched")]
    [InlineData("pulsed")]
    public void One_laser_is_never_taken_for_two(string kind)
    {
        List<string> wrong = [];
        for (int seed = 0; seed < Sets; seed++)
        {
            MadePhotons made = OneLaser(kind, seed);
            Exception fault = Record.Exception(() => Assert.Empty(made.Read().Warnings));
            wrong.AddRange(fault is null ? [] : [$"Seed {seed}: {made.Remark} {fault.Message}"]);
        }

        output.WriteLine($"{kind}: {wrong.Count} of {Sets} taken for two, or refused. {string.Join('\n', wrong)}");
        Assert.Empty(wrong);
    }

    [Fact]
    public void Windows_that_the_file_has_the_wrong_way_round_give_way_but_the_users_do_not()
    {
        MadePhotons made = Square(time => time);
        LaserWindows right = new([0, 2000], [2000, 4000]), swapped = new(right.Acceptor, right.Donor);
        Assert.Empty(made.Read(new() { Period = 4000, Windows = right, ClaimsTwoLasers = true }).Warnings);

        PhotonStream mended = made.Read(new() { Period = 4000, Windows = swapped, ClaimsTwoLasers = true });
        Assert.Contains("do not fit", Assert.Single(mended.Warnings));
        Assert.Equal(0, made.EfficiencyError(mended), 0.01);

        PhotonStream obeyed = made.Read(options: new() { AlternationPeriod = 50e-6, DonorWindow = [25e-6, 50e-6], AcceptorWindow = [0, 25e-6] });
        Assert.Equal([4000, 2000, 4000], obeyed.DonorWindow.Prepend(obeyed.AlternationPeriod.Value));
        Assert.Contains("show others", Assert.Single(obeyed.Warnings));
        Assert.False(made.Read(options: new() { AlternationPeriod = 0 }).HasTwoLasers);
        Assert.Equal("LasersNotFound", Assert.Throws<VbDcmmException>(() => made.Read(options: new() { AlternationPeriod = 3777 })).ErrorId);
    }

    [Fact]
    public void A_file_that_claims_two_lasers_and_shows_one_has_one()
    {
        var claim = new PhotonSetup { Period = 4000, Windows = new([0, 2000], [2000, 4000]), ClaimsTwoLasers = true };
        PhotonStream stream = new MadePhotons(1).Read(claim);
        Assert.False(stream.HasTwoLasers);
        Assert.Contains("show one", Assert.Single(stream.Warnings));
    }

    [Theory]
    [InlineData(20e-6)]
    [InlineData(500e-6)]
    public void Lasers_that_wander_against_the_clock_are_refused(double seconds) =>
        Assert.Equal("LasersDrift", Assert.Throws<VbDcmmException>(() => Square(time => time + (seconds * Math.Pow(time / 30, 3)), 30).Read()).ErrorId);

    [Fact]
    public void Lasers_that_wander_too_little_to_be_refused_still_give_the_efficiency()
    {
        MadePhotons made = Square(time => time + (5e-6 * Math.Pow(time / 30, 3)), 30);
        Assert.Equal(0, made.EfficiencyError(made.Read()), 0.02);
    }

    [Fact]
    public void Pulsed_lasers_may_take_turns_from_one_sync_pulse_to_the_next()
    {
        var made = new MadePhotons(1) { Direct = 1 };
        made.Lasers = time => (long)(time / made.Tick) % 2 == 0 ? (true, false) : (false, true);
        made.Nanotime = _ => (1 + made.Wait(2)) % 12.5;
        Assert.Equal(0, made.EfficiencyError(made.Read()));
    }

    [SkippableFact]
    public void A_measured_file_with_nothing_said_of_its_lasers_gives_its_counts()
    {
        PhotonStream whole = PhotonSamples.Shared("6A1.hdf5").Single();
        using var file = H5File.OpenRead(PhotonSamples.PathOf("6A1.hdf5"));
        long[] detectors = Array.ConvertAll(file.Dataset("photon_data/detectors").Read<byte[]>(), detector => (long)detector);
        var source = new PhotonSource(Stream.Null, "6A1", "6A1", new() { TickTime = whole.TickTime }, CancellationToken.None);
        PhotonStream bare = PhotonArrays.Read(source, [.. whole.Ticks], detectors, isBurst: null);
        int[] Counts(PhotonStream stream) => [stream.DonorCount, stream.AcceptorCount, stream.DirectDonorCount, stream.DirectAcceptorCount];
        output.WriteLine($"6A1: {string.Join(", ", Counts(bare))}. {bare.Warnings}");
        Assert.Equal((10_000, false), (bare.AlternationPeriod, bare.IsBurst));
        Assert.Equal(Counts(whole), Counts(bare), (known, found) => Math.Abs(found - known) < 0.03 * known);
        Assert.Empty(whole.Warnings);
    }

    private static MadePhotons Square(Func<double, double> clock, double duration = 5) =>
        new(1) { Duration = duration, Direct = 1, Lasers = time => clock(time) / 50e-6 % 1 < 0.5 ? (true, false) : (false, true) };

    private static MadePhotons Sample(int seed)
    {
        var made = new MadePhotons(seed);
        made.Efficiencies = seed % 3 == 0 ? [made.Between(0.05, 0.95)] : [.. Enumerable.Range(0, 1 + (seed % 3)).Select(_ => made.Between(0.05, 0.95))];
        made.SwitchRate = Math.Pow(10, made.Between(2, 5.5));
        made.Background = made.Between(100, 1500);
        made.AfterpulseChance = made.Between(0, 0.03);
        made.Duration = made.Between(4, 12);
        return made;
    }

    /// <summary>Periods of 10 us to 1 ms, half of them no whole number of ticks; the donor has 25 to 75% of it, and half have gaps.</summary>
    private static MadePhotons Alternating(int seed, bool pax)
    {
        MadePhotons made = Sample(seed);
        double period = Math.Pow(10, made.Between(-5, -3)), duty = made.Between(0.25, 0.75), start = made.Between(0, 1);
        double gap = seed % 4 < 2 ? 0 : made.Between(0, 0.08);
        period = seed % 2 == 0 ? period : Math.Round(period / made.Tick) * made.Tick;
        made.Direct = made.Between(0.4, 2.5);
        made.Remark = $"period {period:G3} s, duty {duty:F2}, direct {made.Direct:F1}, {made.Duration:F0} s";
        made.Lasers = time => ((time / period) + start) % 1 is var phase ? (pax || phase < duty - gap, phase >= duty && phase < 1 - gap) : default;
        return made;
    }

    /// <summary>Periods of 25 to 60 ns, with the second pulse after 30 to 70% of it. One laser may have a long cable, an echo or a divided sync.</summary>
    private static MadePhotons Pulsed(int seed, bool twoLasers)
    {
        MadePhotons made = Sample(seed);
        double period = made.Between(25, 60), first = made.Between(0, period), delay = period * made.Between(0.3, 0.7), width = made.Between(0.05, 0.3);
        double cable = twoLasers ? made.Between(-1.5, 1.5) : made.Between(-10, 10), echo = made.Between(0, 0.03);
        double donorLife = made.Between(2, 4) * (1 - made.Efficiencies.Average()), acceptorLife = made.Between(1, 3);
        made.Remark = $"period {period:F1}, delay {delay:F1}, cable {cable:F1} ns, echo {echo:F3}";
        made.Tick = period * 1e-9;
        made.Direct = twoLasers ? made.Between(0.4, 2.5) : 0;
        made.Lasers = _ => (true, true);
        made.Nanotime = photon =>
        {
            bool isLate = photon.IsDirect || (!twoLasers && photon.Detector == 1 && made.Between(0, 1) < echo);
            double pulse = first + (isLate ? delay : 0) + (!twoLasers && seed % 3 == 0 && made.Between(0, 1) < 0.5 ? period / 2 : 0);
            double decay = (photon.IsDirect ? 0 : made.Wait(donorLife)) + (photon.Detector == 1 ? cable + made.Wait(acceptorLife) : 0);
            return photon.IsStray ? made.Between(0, period) : (period + pulse + decay + made.Scatter(width)) % period;
        };
        return made;
    }

    /// <summary>A steady laser has room light that hums on one detector. A switched one is dark for half of each period.</summary>
    private static MadePhotons OneLaser(string kind, int seed)
    {
        MadePhotons made = kind == "pulsed" ? Pulsed(seed, twoLasers: false) : Sample(seed);
        double hum = made.Between(0, 0.1), period = Math.Pow(10, made.Between(-5, -3));
        made.RoomLight = time => 1 - hum + (hum * Math.Sin(Math.Tau * 100 * time));
        made.Lasers = time => (kind != "switched" || time / period % 1 < 0.5, false);
        return made;
    }
}

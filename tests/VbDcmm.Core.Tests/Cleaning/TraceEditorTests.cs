using MathNet.Numerics.Statistics;
using VbDcmm.Cleaning;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

public class TraceEditorTests
{
    private static readonly EditSettings Clean = new() { TrimBleach = true, MaskBlink = true };

    [Fact]
    public void Cuts_fall_on_the_bleaching_and_leave_no_disorder()
    {
        var cleaned = Enumerable.Range(0, 150).Select(seed => RawMolecule.Draw(seed, bleaches: true))
            .Select(truth => (Truth: truth, Trace: Calibrated(truth))).ToArray();
        Assert.InRange(cleaned.Count(pair => Math.Abs(pair.Trace.FrameCount - pair.Truth.End) <= 3), 143, 150);
        Assert.InRange(cleaned.Count(pair => EvidenceScan.Run(HmmFilter.Run(pair.Trace, new() { LevelCount = pair.Truth.Levels.Length }))
            .StateCount > 1), 0, 7);
    }

    [Fact]
    public void Unbleached_traces_are_left_whole() => Assert.InRange(
        Enumerable.Range(0, 150).Select(seed => RawMolecule.Draw(seed, bleaches: false))
            .Count(truth => TraceEditor.Run(truth.Record(), Clean).FrameCount < truth.FrameCount), 0, 2);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Blinks_of_either_dye_are_masked_and_nothing_else(bool direct)
    {
        var truth = new RawMolecule
        {
            HasDirect = direct,
            Noise = 0.05,
            DonorBlinks = [(0, 6), (100, 101), (300.5, 320.5)],
            AcceptorBlinks = [(500, 512), (700, 702)]
        };
        TimeTrace result = TraceEditor.Run(truth.Record(), Clean);
        Assert.Equal(1000, result.FrameCount);
        Assert.All(Enumerable.Range(0, 1000).Where(t => truth.Blinking(t) > 0), t => Assert.True(double.IsNaN(result.Signal[t])));
        Assert.InRange(result.Signal.Count(double.IsNaN), 42, 45);
    }

    [Theory]
    [InlineData(0.1, 0.5)]
    [InlineData(0.1, 1)]
    [InlineData(0.15, 2)]
    [InlineData(0.2, 0.4)]
    public void A_long_last_dwell_on_a_real_low_level_is_kept(double low, double gamma)
    {
        foreach (double rate in new[] { 0, 0.5 })
        {
            // Detected FRET is held at low and 0.8, whatever gamma does to the brightness.
            double[] levels = [low / (low + (gamma * (1 - low))), 0.8 / (0.8 + (gamma * 0.2))];
            var molecule = new RawMolecule { Levels = rate > 0 ? levels : levels[1..], Rate = rate, Gamma = gamma, Noise = 0.05, FrameCount = 400 };
            TimeTrace trace = Join(molecule.Record(), (molecule with { Levels = levels[..1], Seed = 1 }).Record());
            Assert.Equal(trace.Signal, TraceEditor.Run(trace, Clean).Signal);
        }
    }

    [Fact]
    public void The_direct_channel_tells_a_level_at_zero_from_a_dark_acceptor()
    {
        TimeTrace trace = new RawMolecule { Levels = [0, 0.7], Rate = 0.1, HasDirect = true, AcceptorBleach = 800 }.Record();
        Assert.Equal(trace.Signal.Take(800), TraceEditor.Run(trace, Clean).Signal);
    }

    [Fact]
    public void Corrections_give_back_the_true_efficiency()
    {
        var truth = new RawMolecule { Levels = [0.4], Background = [200, 120, 0], Leakage = 0.1, Gamma = 1.5, Noise = 0 };
        Assert.All(TraceEditor.Run(truth.Record(), truth.Calibration).Signal, value => Assert.Equal(0.4, value, 1e-12));
        TimeTrace found = TraceEditor.Run((truth with { Noise = 0.04, DonorBleach = 700 }).Record(),
            Clean with { AutoBackground = true, Leakage = 0.1, Gamma = 1.5 });
        Assert.Equal(0.4, found.Signal.Median(), 0.01);
        Assert.Equal((700, 5), (found.FrameCount, found.Edits.Count));
    }

    [Fact]
    public void Edits_keep_frame_numbers_masks_and_every_list_in_step()
    {
        TimeTrace raw = new RawMolecule { HasDirect = true, DonorBleach = 600, DonorBlinks = [(300, 310)] }.Record();
        TimeTrace once = TraceEditor.Run(raw with { Idealized = raw.Signal }, Clean with { Start = 100 }),
            twice = TraceEditor.Run(once, new() { Start = 250, End = 349, Gamma = 1 });
        Assert.Equal((100, 500, 500, 250, 100), (once.FirstFrame, once.FrameCount, once.Idealized!.Count, twice.FirstFrame, twice.FrameCount));
        Assert.Contains("frame 600", once.Edits[1]);
        Assert.Equal(raw.TrueLevelPath!.Skip(250).Take(100), twice.TrueLevelPath);
        Assert.Equal(raw.TrueStatePath!.Skip(250).Take(100), twice.TrueStatePath);
        Assert.Equal(raw.DirectAcceptor!.Skip(250).Take(100), twice.DirectAcceptor);
        Assert.Equal(Enumerable.Range(250, 100).Select(t => t is >= 300 and < 310), twice.Signal.Select(double.IsNaN));
    }

    [Theory]
    [InlineData(0, 1e9, false)]
    [InlineData(1e9, 0, true)]
    public void A_molecule_with_a_dye_missing_is_refused_by_name(double donor, double acceptor, bool direct)
    {
        TimeTrace trace = new RawMolecule { DonorBleach = donor, AcceptorBleach = acceptor, HasDirect = direct }.Record();
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => TraceEditor.Run(trace, Clean));
        Assert.Equal(("NoUsableFrames", trace.Name), (fault.ErrorId, fault.Subject));
    }

    [Theory]
    [InlineData(600, 1e9, "donor")]
    [InlineData(1e9, 600, "acceptor")]
    public void The_filter_warns_until_the_tail_is_cut(double donor, double acceptor, string dye)
    {
        TimeTrace trace = new RawMolecule { DonorBleach = donor, AcceptorBleach = acceptor }.Record();
        Assert.Matches($"{dye} seems to bleach near frame (590|600|610)", HmmFilter.Run(trace).Warnings[0]);
        Assert.Empty(HmmFilter.Run(TraceEditor.Run(trace, Clean)).Warnings);
    }

    [Fact]
    public void Quality_matches_the_simulation()
    {
        var truth = new RawMolecule { Background = [150, 100, 0], HasDirect = true, AcceptorBleach = 500, DonorBleach = 800, DonorBlinks = [(200, 210)] };
        var quality = Quality(truth.Record());
        Assert.Equal((490, 1, 800, 500, 1),
            (quality.UsableFrameCount, quality.BleachSteps, quality.DonorBleachFrame, quality.AcceptorBleachFrame, quality.BlinkCount));
        Assert.Equal(1000, quality.Brightness!.Value, 30.0);
        Assert.Equal(1 / truth.Noise, quality.BrightnessToNoise!.Value, 2.0);
        Assert.Equal(0.5, quality.Stoichiometry!.Value, 0.02);
        Assert.InRange(quality.Correlation!.Value, -1, -0.9);
    }

    [Fact]
    public void Two_molecules_bleach_in_two_steps_and_gamma_makes_none()
    {
        TimeTrace a = new RawMolecule { DonorBleach = 300 }.Record(), b = new RawMolecule { DonorBleach = 700, Seed = 1 }.Record();
        Assert.Equal(2, Quality(a with
        {
            Donor = new([.. a.Donor!.Zip(b.Donor!, (x, y) => x + y)]),
            Acceptor = new([.. a.Acceptor!.Zip(b.Acceptor!, (x, y) => x + y)])
        }).BleachSteps);
        Assert.Equal(0, Quality(new RawMolecule { Gamma = 2, AcceptorBleach = 500 }.Record()).BleachSteps);
    }

    [Fact]
    public void Any_intensities_give_a_result_or_our_own_error()
    {
        var random = new SeededRandom(1);
        double[] values = [0, 100, 100, -50, 1e30, double.NaN];
        for (int i = 0; i < 600; i++)
        {
            int frames = random.Next(40);
            FrameSeries Draw() => new([.. Enumerable.Range(0, frames).Select(_ => values[random.Next(1 + (i % 6))] + (i % 5 * random.NextDouble()))]);
            var trace = new TimeTrace($"{i}", Draw()) { Donor = Draw(), Acceptor = Draw(), DirectAcceptor = i % 7 < 3 ? Draw() : null };
            Assert.InRange(Quality(trace).UsableFrameCount, 0, frames);
            Assert.True(Record.Exception(() => HmmFilter.Run(TraceEditor.Run(trace, Clean with { AutoBackground = true })))
                is null or VbDcmmException { ErrorId: "NoUsableFrames" or "TraceTooShort" });
        }
    }

    private static TraceQuality Quality(TimeTrace trace) => TraceQuality.Of([trace], new(threads: 1))[0];

    private static TimeTrace Calibrated(RawMolecule truth) => TraceEditor.Run(truth.Record(), truth.Calibration with { TrimBleach = true, MaskBlink = true });

    private static TimeTrace Join(TimeTrace first, TimeTrace second) =>
        new(first.Name, first.Signal.Concat(second.Signal))
        {
            Donor = new([.. first.Donor!, .. second.Donor!]),
            Acceptor = new([.. first.Acceptor!, .. second.Acceptor!])
        };
}

using MathNet.Numerics.Distributions;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

/// <summary>What only the spots of a movie together can tell, on simulated movies.</summary>
public class MovieTests
{
    private static readonly RawMolecule Plain = new() { FrameCount = 600, Background = [200, 150, 0], Leakage = 0.08 };

    [Theory]
    [InlineData(0, 12, true)]
    [InlineData(0, 40, false)]
    [InlineData(450, 600, true)]
    [InlineData(450, 600, false)]
    [InlineData(200, 230, true)]
    public void Frames_under_the_red_laser_are_left_out_and_no_others(int start, int end, bool greenOff)
    {
        RawMolecule[] truth = Molecules(Plain, 30);
        TimeTrace Red(RawMolecule molecule)
        {
            (TimeTrace green, TimeTrace unlit) = (molecule.Record(), (molecule with { DonorBleach = 0 }).Record());
            bool IsRed(int t) => t >= start && t < end;
            TimeTrace Under(int t) => IsRed(t) && greenOff ? unlit : green;
            return Joined(green, t => Under(t).Donor![t], t => Under(t).Acceptor![t] + (IsRed(t) && t < molecule.AcceptorBleach ? 800 : 0));
        }

        Assert.All(Run(truth.Select(Red)).Traces, (result, i) =>
        {
            int[] lit = [.. Enumerable.Range(0, (int)truth[i].End).Where(t => t < start || t >= end)], kept = LabelledSet.FramesOf(result.Trace);
            Assert.Empty(kept.Except(lit));
            Assert.InRange(lit.Length - kept.Length, 0, 4);
        });
    }

    [Theory]
    [InlineData(0.2, 0.95, 1.8)]
    [InlineData(0.9, 0.3, 0.6)]
    public void A_change_of_FRET_in_all_molecules_at_once_is_no_laser(double before, double after, double gamma)
    {
        RawMolecule[] truth = Molecules(Plain with { Gamma = gamma }, 30);
        var random = new SeededRandom(1);
        TimeTrace[] movie = [.. truth.Select(molecule => Reacting(molecule, before, after, at: 50 + random.Next(4)))];
        Assert.All(Run(movie).Traces, (result, i) => Assert.Equal(truth[i].End, LabelledSet.FramesOf(result.Trace).Length, 2.0));
    }

    [Theory]
    [InlineData(0.2, null, true, null)]
    [InlineData(0.08, null, false, "give -Leakage")]
    [InlineData(0.08, 0.08, true, null)]
    public void A_lasting_drop_is_kept_if_no_leakage_explains_it_and_is_otherwise_named(double level, double? leakage, bool kept, string? warning)
    {
        TimeTrace[] movie = [.. Enumerable.Range(0, 12).Select(i => Reacting(Plain with { Seed = i, DonorBleach = 400 }, 0.75, level, at: 100 + i))];
        CleanedBatch batch = Run(movie, new() { Clean = true, Leakage = leakage, Gamma = 1 });
        Assert.All(batch.Traces, (result, i) => Assert.Equal(kept ? 400 : 100 + i, result.Trace!.FrameCount, 1.0));
        Assert.Equal(warning is not null, batch.Warnings.Any(said => said.Contains("give -Leakage", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_few_bleached_acceptors_show_that_a_low_level_above_them_is_real()
    {
        TimeTrace[] reacting = [.. Enumerable.Range(0, 20).Select(i => Reacting(Plain with { Seed = i, DonorBleach = 400 }, 0.75, 0.08, at: 100 + i))];
        IEnumerable<TimeTrace> bleaching = Enumerable.Range(0, 4).Select(i => (Plain with { Seed = i, AcceptorBleach = 200, DonorBleach = 400 }).Record());
        Assert.All(Run([.. reacting, .. bleaching]).Traces, (result, i) => Assert.Equal(i < 20 ? 400 : 200, result.Trace!.FrameCount, 1.0));
    }

    [Theory]
    [InlineData(60)]
    [InlineData(300)]
    public void The_frames_before_a_second_molecule_bleaches_are_left_out(int leaves)
    {
        TimeTrace first = (Plain with { DonorBleach = 450 }).Record();
        TimeTrace second = (Plain with { Seed = 99, Background = [0, 0, 0], DonorBleach = leaves }).Record();
        TimeTrace both = Joined(first, t => first.Donor![t] + second.Donor![t], t => first.Acceptor![t] + second.Acceptor![t]);
        TimeTrace[] cleaned = [.. Run([both, .. Molecules(Plain, 12).Select(molecule => molecule.Record())]).Traces.Select(result => result.Trace!)];
        Assert.Equal(leaves, cleaned[0].FirstFrame, 2.0);
        Assert.Equal(450, cleaned[0].FirstFrame + cleaned[0].FrameCount, 1.0);
        Assert.All(cleaned[1..], single => Assert.True(single.Score > cleaned[0].Score));
    }

    [Fact]
    public void A_donor_with_no_acceptor_is_refused_where_others_show_the_leakage()
    {
        TimeTrace alone = (Plain with { AcceptorBleach = 0, DonorBleach = 300 }).Record();
        CleanedTrace result = Run([alone, .. Molecules(Plain, 20).Select(molecule => molecule.Record())]).Traces[0];
        Assert.Contains("no acceptor", result.Fault!.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_empty_spot_on_the_high_side_of_an_uneven_background_is_no_molecule()
    {
        IEnumerable<RawMolecule> others = Molecules(Plain, 30).Select((molecule, i) => molecule with { Background = [100 + (8 * i), 100 + (6 * i), 0] });
        RawMolecule empty = Plain with { DonorBleach = 0, Background = [400, 330, 0] };
        Assert.Equal("NoUsableFrames", Run(others.Prepend(empty).Select(molecule => molecule.Record())).Traces[0].Fault?.ErrorId);
    }

    [Fact]
    public void Data_that_are_corrected_already_keep_their_values()
    {
        CleanedBatch batch = Run(Molecules(new() { FrameCount = 600 }, 40).Select(molecule => molecule.Record()));
        Assert.All(batch.Traces, result => Assert.Equal(result.Raw.Donor!.Take(result.Trace!.FrameCount), result.Trace.Donor));
        Assert.All(batch.Traces, result => Assert.Equal(result.Raw.Acceptor!.Take(result.Trace!.FrameCount), result.Trace.Acceptor));
        Assert.Empty(batch.Warnings);
    }

    [Fact]
    public void No_leakage_is_read_off_a_background_that_no_spot_shows()
    {
        CleanedBatch batch = Run(Molecules(Plain, 20).Select(molecule => (molecule with { DonorBleach = 1e9 }).Record()));
        Assert.Contains(batch.Warnings, said => said.StartsWith("The leakage was not estimated", StringComparison.Ordinal));
    }

    [Fact]
    public void Any_intensities_in_a_movie_give_results_or_our_own_error()
    {
        var random = new SeededRandom(2);
        double[] values = [0, 100, 100, -50, 1e30, double.NaN];
        for (int movie = 0; movie < 120; movie++)
        {
            int frames = random.Next(80), kinds = 1 + (movie % 6);
            FrameSeries Draw() => new([.. Enumerable.Range(0, 8).SelectMany(_ => Enumerable.Repeat(values[random.Next(kinds)], 10)).Take(frames)
                .Select(value => value + (movie % 5 * random.NextDouble()))]);
            TimeTrace Spot(int i) => new($"{i}", Draw()) { Donor = Draw(), Acceptor = Draw(), DirectAcceptor = movie % 7 < 2 ? Draw() : null };
            TimeTrace[] spots = [.. Enumerable.Range(0, 12).Select(Spot)];
            Assert.All(Run(spots).Traces.Where(result => result.Trace is null), result => Assert.Equal("NoUsableFrames", result.Fault!.ErrorId));
            Assert.All(TraceQuality.Of(spots, new(threads: 1)), quality => Assert.InRange(quality.Score!.Value, 0, 1));
        }
    }

    [Fact]
    public void A_gamma_that_no_dyes_have_is_not_applied()
    {
        CleanedBatch batch = Run(Molecules(Plain with { Gamma = 4.5, Levels = [0.5], Noise = 0.04 }, 30).Select(molecule => molecule.Record()));
        Assert.Contains("not plausible. Give -Gamma", Assert.Single(batch.Warnings), StringComparison.Ordinal);
        Assert.DoesNotContain(batch.Traces[0].Trace!.Edits, edit => edit.Contains("gamma", StringComparison.Ordinal));
    }

    [Fact]
    public void Measuring_raw_spots_agrees_with_cleaning_them_and_with_measuring_the_result()
    {
        TimeTrace[] raw = [.. Molecules(Plain with { DonorBlinks = [(30, 36)] }, 20).Select(molecule => molecule.Record())];
        TimeTrace[] cleaned = [.. Run(raw).Traces.Select(result => result.Trace!)];
        (int, double?)[] expected = [.. cleaned.Select(trace => (LabelledSet.FramesOf(trace).Length, trace.Score))];
        Assert.Equal(expected, TraceQuality.Of(raw, new(threads: 2)).Select(quality => (quality.UsableFrameCount, quality.Score)));
        Assert.Equal(expected, TraceQuality.Of(cleaned, new(threads: 1)).Select(quality => (quality.UsableFrameCount, quality.Score)));
    }

    /// <summary>A third of the molecules are still, a third slow and a third fast. In a high FRET state the acceptor bleaches sooner.</summary>
    [Theory]
    [InlineData(1, 0.08, 500)]
    [InlineData(0.5, 0.15, 500)]
    [InlineData(2, 0.25, 300)]
    [InlineData(1.4, 0.12, 120)]
    public void The_advised_score_moves_neither_the_rates_nor_the_share_of_still_molecules(double gamma, double noise, double life)
    {
        var random = new SeededRandom(7);
        RawMolecule Draw(int i)
        {
            double[] levels = i % 3 > 0 ? [0.25, 0.75] : i % 2 == 0 ? [0.25] : [0.75];
            return Plain with
            {
                Seed = i,
                Gamma = gamma,
                Noise = noise,
                Levels = levels,
                Rate = i % 3 == 1 ? 0.3 : 4,
                Brightness = 1000 * LogNormal.Sample(random, 0, 0.25),
                DonorBleach = Exponential.Sample(random, 0.5 / life),
                AcceptorBleach = Exponential.Sample(random, levels.Average() / life),
            };
        }

        TimeTrace[] movie = [.. Enumerable.Range(0, 300).Select(i => Draw(i).Record() with { Label = i % 3 == 0 ? "still" : "moving" })];
        double[] Kinetics(double? least)
        {
            TimeTrace[] kept = [.. Run(movie, new() { Clean = true, MinScore = least }).Traces.Select(result => result.Trace).OfType<TimeTrace>()];
            (byte From, byte To)[] steps =
                [.. kept.Where(trace => trace.Label == "moving")
                    .SelectMany(trace => trace.TrueLevelPath!.Zip(trace.TrueLevelPath!.Skip(1), (a, b) => ((byte)a, (byte)b)))];
            double Rate(int from) => steps.Where(step => step.From == from).Average(step => step.To == from ? 0.0 : 1);
            return [Rate(1), Rate(2), kept.Average(trace => trace.Label == "still" ? 1.0 : 0)];
        }

        Assert.All(Kinetics(0.2).Zip(Kinetics(null)), pair => Assert.InRange(pair.First / pair.Second, 0.9, 1.1));
    }

    private static CleanedBatch Run(IEnumerable<TimeTrace> traces, EditSettings? settings = null) =>
        BatchCleaning.Run(traces, settings ?? new() { Clean = true }, threads: 2, progress: null, CancellationToken.None);

    /// <summary>Either dye may bleach first, and some outlast the movie.</summary>
    private static RawMolecule[] Molecules(RawMolecule like, int count) =>
    [
        .. Enumerable.Range(0, count).Select(i => like with { Seed = i, DonorBleach = 101 + (i * 173 % 620), AcceptorBleach = 90 + (i * 277 % 900) })
            .Select(molecule => Math.Abs(molecule.DonorBleach - molecule.AcceptorBleach) < 20 ? molecule with { AcceptorBleach = 1e9 } : molecule),
    ];

    private static TimeTrace Reacting(RawMolecule molecule, double before, double after, int at)
    {
        (TimeTrace first, TimeTrace second) = ((molecule with { Levels = [before] }).Record(), (molecule with { Levels = [after] }).Record());
        return Joined(first, t => (t < at ? first : second).Donor![t], t => (t < at ? first : second).Acceptor![t]);
    }

    private static TimeTrace Joined(TimeTrace like, Func<int, double> donor, Func<int, double> acceptor) => like.Correct(donor, acceptor);
}

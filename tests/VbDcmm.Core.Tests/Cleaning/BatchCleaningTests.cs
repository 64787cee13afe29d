using System.Globalization;
using MathNet.Numerics.Statistics;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

public class BatchCleaningTests
{
    private static readonly RawMolecule Plain = new() { FrameCount = 300, Background = [300, 200, 0], Leakage = 0.1, Gamma = 1.3, Noise = 0.05 };
    private static readonly EditSettings Recipe = new() { TrimBleach = true, MaskBlink = true, AutoBackground = true };

    [Theory]
    [InlineData(0.03, 0.6, 0, false)]
    [InlineData(0.18, 1.7, 0, false)]
    [InlineData(0.1, 1.2, 0.08, true)]
    public void The_factors_are_found_and_do_not_depend_on_the_order(double leakage, double gamma, double direct, bool hasDirect)
    {
        var truth = new RawMolecule
        {
            Seed = 3,
            Background = [300, 200, 100],
            Leakage = leakage,
            Gamma = gamma,
            DirectExcitation = direct,
            HasDirect = hasDirect,
        };
        TimeTrace[] movie = truth.Movie(40);
        CleanedBatch batch = Run(movie);
        Dictionary<string, double> found = Estimates(batch);
        Assert.Equal(leakage, found["leakage"], 0.01);
        Assert.Equal(gamma, found["gamma"], 0.05 * gamma);
        Assert.Equal(direct, found.GetValueOrDefault("direct excitation"), 0.01);
        Assert.Equal(batch.Traces.Select(result => result.Trace?.Signal.Sum(Present)),
            Run(Enumerable.Reverse(movie)).Traces.Reverse().Select(result => result.Trace?.Signal.Sum(Present)));
    }

    [Fact]
    public void Cleaning_gives_back_the_true_efficiency_with_direct_excitation_too()
    {
        RawMolecule truth = Plain with { Levels = [0.4], HasDirect = true, DirectExcitation = 0.1 };
        CleanedBatch batch = Run([.. Copies(truth with { AcceptorBleach = 100, DonorBleach = 200 }, 6),
            .. Copies(truth with { DonorBleach = 100, AcceptorBleach = 200 }, 6)]);
        Assert.All(batch.Traces, result => Assert.Equal(0.4, result.Trace!.Signal.Median(), 0.02));
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(5, true)]
    public void Too_few_molecules_give_a_warning_and_no_correction(int count, bool corrected)
    {
        CleanedBatch batch = Run(Copies(Plain with { AcceptorBleach = 100, DonorBleach = 200 }, count));
        Assert.Equal(corrected ? (2, 0) : (0, 2), (Estimates(batch).Count, batch.Warnings.Count));
    }

    [Fact]
    public void Molecules_that_disagree_give_no_correction()
    {
        RawMolecule molecule = Plain with { Levels = [0.6], AcceptorBleach = 100, DonorBleach = 200 };
        CleanedBatch batch =
            Run(Enumerable.Range(0, 6).Select(i => (molecule with { Seed = i, Leakage = 0, Gamma = 0.6 + (0.3 * i) }).Record()));
        Assert.Empty(Estimates(batch));
        Assert.Contains("disagree", Assert.Single(batch.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(12, false)]
    public void A_low_level_that_other_molecules_leave_again_is_not_leakage(int jumping, bool estimated)
    {
        RawMolecule ending = Plain with { Levels = [0.7], Leakage = 0.2, Gamma = 1, AcceptorBleach = 100, DonorBleach = 200 };
        RawMolecule real = Plain with { Levels = [1.0 / 6, 0.7], Leakage = 0, Gamma = 1, Rate = 1, DonorBleach = 250 };
        Assert.Equal(estimated, Estimates(Run([.. Copies(ending, 6), .. Copies(real, jumping)])).ContainsKey("leakage"));
    }

    [Fact]
    public void Conditions_get_one_gamma_even_where_one_shows_none_and_given_factors_stay()
    {
        RawMolecule molecule = Plain with { AcceptorBleach = 100, DonorBleach = 200 };
        TimeTrace[] traces = [.. Copies(molecule, 6), .. Copies(Plain with { DonorBleach = 200 }, 6).Select(trace => trace with { Condition = "b" })];
        CleanedBatch batch = Run(traces, new() { Clean = true, Leakage = 0.1 });
        Assert.Equal(1.3, Estimates(batch, 0)["gamma"], 0.05);
        Assert.Equal(Estimates(batch, 0), Estimates(batch, 6));
        Assert.Contains("Corrected for a leakage of 0.1", batch.Traces[0].Trace!.Edits);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1000, false)]
    public void A_spot_that_never_changes_is_judged_by_the_others(double light, bool refused)
    {
        TimeTrace still = (Plain with { Levels = [0.4], Leakage = 0, Gamma = 1, DonorBleach = light > 0 ? 1e9 : 0 }).Record();
        CleanedTrace result = Run([still, .. Copies(Plain with { DonorBleach = 150 }, 6)], Recipe).Traces[0];
        Assert.Equal(refused ? "NoUsableFrames" : null, result.Fault?.ErrorId);
        Assert.Equal(0.4, result.Trace?.Signal.Median() ?? 0.4, 0.02);
    }

    [Fact]
    public void A_few_second_molecules_that_leave_do_not_make_the_rest_background()
    {
        RawMolecule single = Plain with { Levels = [0.4], Background = [0, 0, 0] };
        var doubles =
            Enumerable.Range(0, 5).Select(i => single with { Seed = i, DonorBleach = 150, Background = [200 + (200 * i), 100 + (150 * i), 0] });
        CleanedBatch batch = Run([.. doubles.Select(molecule => molecule.Record()), .. Copies(single, 20)], Recipe);
        Assert.All(batch.Traces.Skip(5), result => Assert.Equal(result.Raw.Signal, result.Trace!.Signal));
        Assert.Contains("taken for a molecule", Assert.Single(batch.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Clean_lets_a_bare_signal_pass_and_says_so()
    {
        var current = new TimeTrace("current", [1, 2, 3]);
        CleanedBatch batch = Run([current]);
        Assert.Same(current, batch.Traces[0].Trace);
        Assert.Contains("no donor and acceptor", Assert.Single(batch.Warnings), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void No_stretch_that_is_kept_of_the_Ha_lab_sample_is_bare_background()
    {
        var file = TraceFiles.List([new(Repository.Shared("data/formats/ha-traces"))], recurse: false).Single();
        CleanedTrace[] kept = [.. Run(TraceReader.Read(file, new()).Traces.Take(120), Recipe).Traces.Where(result => result.Trace is not null)];
        Assert.InRange(kept.Length, 80, 100);
        Assert.All(kept, result =>
        {
            // A molecule is four times its noise of 20 counts, or more; its spots are dark for over a tenth of the time.
            (TimeTrace raw, TimeTrace trace) = (result.Raw, result.Trace!);
            double[] total = [.. raw.Donor!.Zip(raw.Acceptor!, (donor, acceptor) => donor + acceptor)];
            double floor = total.Quantile(0.1);
            int[] frames = [.. Enumerable.Range(0, trace.FrameCount).Where(t => !double.IsNaN(trace.Signal[t])).Select(t => trace.FirstFrame + t)];
            Assert.All(frames.Chunk(10).Where(chunk => chunk.Length > 2), chunk => Assert.InRange(chunk.Average(t => total[t]) - floor, 80, 5000));
        });
    }

    private static double Present(double value) => double.IsNaN(value) ? 0 : value;

    private static IEnumerable<TimeTrace> Copies(RawMolecule molecule, int count) =>
        Enumerable.Range(1, count).Select(seed => (molecule with { Seed = seed }).Record());

    private static CleanedBatch Run(IEnumerable<TimeTrace> traces, EditSettings settings = null) =>
        BatchCleaning.Run(traces, settings ?? new() { Clean = true }, threads: 2, progress: null, CancellationToken.None);

    private static Dictionary<string, double> Estimates(CleanedBatch batch, int trace = 0) => batch.Traces[trace].Trace!.Edits
        .Select(EditStep.Parse)
        .Where(edit => edit.Step == EditStep.CorrectedByEstimate)
        .ToDictionary(edit => edit.Values[0], edit => double.Parse(edit.Values[1], CultureInfo.InvariantCulture));
}

using VbDcmm.Analysis;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

/// <summary>Measured data, with the defaults. The benchmark FieldTrial has the whole table.</summary>
public class FieldTrialTests
{
    private static MeasuredSets Sets => new(Repository.Shared("data"));

    [SkippableFact]
    public void Hdna_has_a_main_state_and_one_that_rests_high()
    {
        EnsembleFit fit = MeasuredSets.Fit(Sets.Hdna);
        Assert.Equal(DisorderVerdict.Dynamic, fit.Verdict);
        Assert.InRange(fit.StateCount, 3, 4);
        Assert.InRange(fit.Occupancy.Max(), 0.75, 1);
        KineticRate[] main = MainRates(fit);
        Assert.InRange(main[0].Rate, 3.4, 4.6);
        Assert.InRange(main[1].Rate, 1.8, 2.6);
        Assert.Matches(@"^Dynamic disorder: molecules switch among at least [34] states.* Overall rates: ", fit.Summary);
        Assert.Matches(@"for (1[5-9]|2\d|3[0-5]) s at a time\) rests on level 2: 2>1 under", fit.Summary);
    }

    [SkippableFact]
    public void Hdna_in_low_salt_is_dynamic_and_not_driven()
    {
        EnsembleFit fit = MeasuredSets.Fit(Sets.HdnaInLowSalt);
        Assert.StartsWith("Dynamic disorder", fit.Summary);
        Assert.NotEmpty(MainRates(fit));
        Landscape landscape = EnsembleLandscape.Of(fit);
        Assert.NotEmpty(landscape.Paths);
        Assert.All(landscape.Paths, path => Assert.True(path.Reversible));
    }

    [SkippableTheory]
    [InlineData(1, 0)]
    [InlineData(2, 0.1)]
    [InlineData(4, 0.1)]
    public void Binding_has_one_state_whatever_the_frames(int summed, double slack)
    {
        EnsembleFit fit = MeasuredSets.Fit(summed == 1 ? Sets.Binding : MeasuredSets.Summed(Sets.Binding, summed));
        Assert.Equal((2, 1), (fit.LevelCount, fit.StateCount));
        Assert.DoesNotContain("State 1", fit.Summary);
        Assert.InRange(MainRates(fit)[0].Rate, 2.5 * (1 - slack), 3.0 * (1 + slack));
        Assert.InRange(MainRates(fit)[1].Rate, 2.9 * (1 - slack), 3.5 * (1 + slack));
    }

    [SkippableFact]
    public void The_hairpin_hops_or_is_nearly_still()
    {
        EnsembleFit fit = MeasuredSets.Fit(Sets.Hairpin);
        Assert.Equal(2, fit.StateCount);
        Assert.All(MainRates(fit), rate => Assert.InRange(rate.Rate, 0.55, 1.2));
        Assert.Matches(@"State 1 \([^)]*\) is nearly still", fit.Summary);
    }

    [SkippableFact]
    public void The_bead_has_three_levels() =>
        Assert.Equal([656, 667, 672], MeasuredSets.Fit(Sets.Bead, mostLevels: 6).Levels, (published, found) => Math.Abs(found - published) < 1.5);

    [SkippableFact]
    public void The_first_half_of_the_bead_has_its_two_close_levels() =>
        Assert.Equal([667, 672], MeasuredSets.Fit(MeasuredSets.Half(Sets.Bead, 0)).Levels, (whole, found) => Math.Abs(found - whole) < 1.5);

    [SkippableTheory]
    [InlineData(null)]
    [InlineData(1)]
    public void Bent_dna_is_a_continuum_and_not_still(int? half)
    {
        string summary = MeasuredSets.Fit(half is null ? Sets.BentDna : MeasuredSets.Half(Sets.BentDna, half.Value)).Summary;
        Assert.Contains("continuum", summary);
        Assert.DoesNotContain("stays on one level", summary);
    }

    [SkippableTheory]
    [InlineData("fret_clipped_0_1")]
    [InlineData("emccd_25_photons")]
    [InlineData("brightness_scatter_30pc")]
    public void Flaws_of_the_signal_make_no_levels_and_no_states(string file)
    {
        EnsembleFit fit = FitSignals(file);
        Assert.Equal((2, 1, DisorderVerdict.NoDisorder), (fit.LevelCount, fit.StateCount, fit.Verdict));
        Assert.Equal([1, 0.5], MainRates(fit).Select(rate => rate.Rate), (truth, found) => Math.Abs((found / truth) - 1) < 0.15);
    }

    [SkippableFact]
    public void A_fast_drift_is_named()
    {
        EnsembleFit fit = FitSignals("random_walk_drift");
        Assert.Equal((1, DisorderVerdict.Undecided), (fit.StateCount, fit.Verdict));
        Assert.Contains("drift", fit.Reason);
    }

    [SkippableFact]
    public void Dead_molecules_are_a_static_state()
    {
        EnsembleFit fit = FitSignals("dead_30_percent");
        Assert.Equal((2, DisorderVerdict.Static), (fit.StateCount, fit.Verdict));
        Assert.Equal(0.3, fit.Occupancy[0], 0.05);
        Assert.Equal([1, 0.5], MainRates(fit).Select(rate => rate.Rate), (truth, found) => Math.Abs((found / truth) - 1) < 0.15);
        Assert.DoesNotContain(EnsembleRates.Of(fit).Rows, rate => rate.IsLowerLimit);
        Assert.Contains("rests on level 1", fit.Summary);
    }

    [SkippableFact]
    public void A_step_that_a_chain_lacks_has_an_upper_limit_and_no_events()
    {
        EnsembleFit fit = FitSignals("linear_chain");
        double time = fit.Fits.Sum(member => member.Filtered.LevelPath.Span.Count((byte)1) * fit.FrameTime!.Value);
        KineticRate[] fromFirst = [.. EnsembleRates.Of(fit).Rows.Where(rate => rate.From == 1)];
        Assert.Equal([(false, true), (true, false)], fromFirst.Select(rate => (rate.IsUpperLimit, rate.EventCount > 0)));
        Assert.Equal(1, fromFirst[0].EventCount / (fromFirst[0].Rate * time), 0.1);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void Known_kinetics_are_found_in_measured_noise(bool hasTwoStates)
    {
        double[] rates = hasTwoStates ? [0.02, 0.0133, 0.12, 0.08] : [0.06, 0.04];
        EnsembleFit fit = MeasuredSets.Fit(new Graft(Sets.Hdna, midpoint: 0.57).Make(rates, switchRate: 0.002, seed: 101, every: 3));
        Assert.Equal((2, rates.Length / 2), (fit.LevelCount, fit.StateCount));
        Assert.All(EnsembleRates.Of(fit).Rows.Zip(rates), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.85, 1.15));

        // The two states share the time on each level evenly, so the overall rates are their means.
        double[] overall = hasTwoStates ? [0.07, 0.0467] : rates;
        Assert.All(EnsembleRates.Of(fit, RateTable.Overall).Rows.Zip(overall), pair => Assert.InRange(pair.First.Rate / pair.Second, 0.8, 1.15));
    }

    [SkippableFact]
    public void One_molecule_whose_noise_changes_makes_no_continuum()
    {
        EnsembleFit fit = MeasuredSets.Fit(new Graft(Sets.Binding, midpoint: 0.5).Make([1.1, 0.9], switchRate: 0.002, seed: 301, every: 3));
        Assert.Equal((DisorderVerdict.NoDisorder, false), (fit.Verdict, fit.ContinuumLeads));
    }

    [SkippableTheory]
    [InlineData(1, 0.5, 0.64, 0.78)]
    [InlineData(2, 0.2, 0.9, 1.05)]
    public void Spots_that_rest_on_one_level_do_not_spend_the_other_on_their_noise(int movie, double minScore, double leastTop, double mostTop)
    {
        // The spots that jump do so between 0.2 and 0.7 in the first movie, and between 0 and 1 in the second.
        EnsembleFit fit = MeasuredSets.Fit(CleanedSpots(movie, minScore));
        Assert.InRange(fit.Levels[1], leastTop, mostTop);
        Assert.True(fit.Kinetics.JumpRate(0, 2) < fit.Kinetics.JumpRate(fit.StateCount - 1, 2) / 20, fit.Summary);
    }

    [SkippableFact]
    public void The_few_best_spots_of_a_movie_give_its_high_level() =>
        Assert.InRange(MeasuredSets.Fit(CleanedSpots(movie: 2, minScore: 0.5)).Levels[1], 0.9, 1.05);

    [SkippableFact]
    public void Spots_that_rest_high_are_not_put_on_the_low_level()
    {
        // The histogram has peaks at 0.40 and 0.83, and a fifth of the frames lie over 0.7.
        EnsembleFit fit = MeasuredSets.Fit(CleanedSpots(movie: 3, minScore: 0.2), mostLevels: 2);
        double[] rates = [.. EnsembleRates.Of(fit, RateTable.Overall).Rows.Select(row => row.Rate)];
        Assert.InRange(fit.Levels[0], 0.35, 0.45);
        Assert.InRange(rates[0] / rates.Sum(), 0.15, 0.35);
    }

    private static TimeTrace[] CleanedSpots(int movie, double minScore)
    {
        TimeTrace[] raw = Sets.Read($"raw/labelled/cond_{movie}_train.json.zip", new());
        IEnumerable<CleanedTrace> spots = BatchCleaning.Run(raw, new() { Clean = true, MinScore = minScore }, threads: 1, progress: null, default).Traces;
        return [.. spots.Select(spot => spot.Trace).OfType<TimeTrace>()];
    }

    private static EnsembleFit FitSignals(string file) => MeasuredSets.Fit(Sets.Read($"faults/signals/{file}.csv", new()));

    /// <summary>Those of the state with the most time, which must be known within a factor of two.</summary>
    private static KineticRate[] MainRates(EnsembleFit fit)
    {
        int main = 1 + fit.Occupancy.ToList().IndexOf(fit.Occupancy.Max());
        KineticRate[] rates = [.. EnsembleRates.Of(fit).Rows.Where(rate => rate.State == main)];
        Assert.All(rates, rate => Assert.InRange(rate.Upper / rate.Lower, 1, 2));
        return rates;
    }
}

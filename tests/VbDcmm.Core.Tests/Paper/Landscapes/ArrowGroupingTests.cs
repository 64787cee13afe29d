using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Paper.Landscapes;

public class ArrowGroupingTests
{
    private static readonly double[][] Basins = [[0, 0], [-3, 0], [0, -3], [2, 2]];
    private static readonly (int, int)[] Hub = [(0, 1), (1, 0), (0, 2), (2, 0), (0, 3), (3, 0)];
    private static readonly ClusterSettings Quick = new() { Restarts = 10, Resamples = 0 };

    [Theory]
    [InlineData(60, ClusterMethod.KMeans)]
    [InlineData(600, ClusterMethod.KMeans)]
    [InlineData(6000, ClusterMethod.KMeans)]
    [InlineData(60, ClusterMethod.KMedians)]
    [InlineData(6000, ClusterMethod.KMedians)]
    [InlineData(60, ClusterMethod.AffinityPropagation)]
    [InlineData(300, ClusterMethod.AffinityPropagation)]
    public void A_hub_gives_three_pairs_with_the_right_centres(int count, ClusterMethod method)
    {
        ArrowClustering result = Group(Arrows(count, Hub), Quick with { Method = method });
        Assert.Equal([2, 1, 4, 3, 6, 5], result.Clusters.Select(cluster => cluster.Partner));
        Assert.Equal(count / 20, result.SetAside.Count);
        Assert.Equal(count, result.SetAside.Count + result.Clusters.Sum(cluster => cluster.ArrowCount));
        Assert.Empty(result.Warnings);
        Assert.All(result.Clusters, cluster =>
        {
            var (from, to) = Assert.Single(cluster.Arrows.Select(arrow => (arrow.FromState, arrow.ToState)).Distinct());
            Assert.Equal(to, result.Clusters[cluster.Partner - 1].Arrows[0].FromState);
            Assert.Equal(Basins[from], cluster.Before, (a, b) => Math.Abs(a - b) < 0.25);
        });
    }

    [Theory]
    [InlineData(40)]
    [InlineData(42)]
    public void KMedians_centres_are_medians(int count) => Assert.All(
        Group(Arrows(count, Hub[..2]), Quick with { Method = ClusterMethod.KMedians, OutlierFraction = 0 }).Clusters,
        cluster => Assert.Equal(cluster.Arrows.Select(arrow => arrow.After[1]).Median(), cluster.After[1], 1e-12));

    [Theory]
    [InlineData(-1)]
    [InlineData(-5)]
    public void Affinity_propagation_finds_the_best_of_all_sets_of_exemplars(double preference)
    {
        double[][] points = [.. Arrows(9, Hub[..3]).Select(ArrowSpace.Point)];
        int[][] sets = [.. Enumerable.Range(1, 511).Select(set => Enumerable.Range(0, 9).Where(i => ((set >> i) & 1) == 1).ToArray())];
        int[] best = sets.MaxBy(set => (preference * set.Length) - points.Sum(point => set.Min(k => Distance.SSD(point, points[k]))));
        Assert.Equal(best, new AffinityPropagation(points, 1).Exemplars(preference, default));
    }

    [Fact]
    public void Affinity_propagation_says_when_it_samples()
    {
        ArrowClustering result = Group(Arrows(1200, Hub[..2]), Quick with { Method = ClusterMethod.AffinityPropagation, ClusterCount = [2] });
        Assert.Equal(1140, result.Clusters.Sum(cluster => cluster.ArrowCount));
        Assert.Single(result.Warnings);
    }

    [Fact]
    public void Stability_falls_when_a_path_has_barely_enough_arrows()
    {
        ClusterSettings settings = Quick with { Resamples = 30, OutlierFraction = 0 };
        Assert.Equal(1, Group(Arrows(180, Hub), settings).Stability);
        ArrowClustering thin = Group(Arrows(30, Hub), settings);
        Assert.Equal(6, thin.ClusterCount);
        Assert.InRange(thin.Stability.Value, 0, 0.3);
        Assert.Single(thin.Warnings);
    }

    [Theory]
    [InlineData(ClusterMethod.KMeans)]
    [InlineData(ClusterMethod.KMedians)]
    [InlineData(ClusterMethod.AffinityPropagation)]
    public void Order_and_threads_change_nothing(ClusterMethod method)
    {
        ClusterSettings settings = Quick with { Method = method, Resamples = 2 };
        KineticArrow[] arrows = [.. Arrows(200, Hub, scatter: 1).Select(arrow => new KineticArrow("same", arrow.Before, arrow.After, [1, 2]))];
        Assert.Equal(Text(Group(arrows, settings with { Threads = 1 })), Text(Group(Enumerable.Reverse(arrows), settings with { Threads = 4 })));

        static string Text(ArrowClustering result) =>
            result.ResampledCounts + string.Join('|',
                result.Trials.Select(trial => $"{trial.D:R}").Concat(result.Clusters.SelectMany(cluster => cluster.Arrows).Select(arrow => $"{arrow.Before}")));
    }

    [Fact]
    public void A_wide_cloud_is_not_cut_in_two()
    {
        var random = new SeededRandom(4);
        KineticArrow[] arrows =
        [
            .. from i in Enumerable.Range(0, 400)
               let wide = new ValueList<double>([Normal.Sample(random, -4, 0.8), Normal.Sample(random, 0, 0.3)])
               let tight = new ValueList<double>([.. Normal.Samples(random, 0, 0.3).Take(2)])
               select new KineticArrow($"{i}", i % 2 == 0 ? wide : tight, i % 2 == 0 ? tight : wide, [1, 2]),
        ];
        ArrowClustering result = Group(arrows);
        Assert.Equal((2, ClusterVerdict.Unresolved), (result.ClusterCount, result.Trials[1].Verdict));
        Assert.InRange(result.Trials[1].Resolution.Value, 2.4, 3.1);
        Assert.True(Group(arrows, Quick with { MinResolution = 0 }).ClusterCount > 2);
    }

    [Fact]
    public void Strays_are_the_ones_set_aside()
    {
        KineticArrow stray = new("stray", new([9, 9]), new([-9, 5]), [1, 2]) { FrameTime = 0.1, LevelMeans = [0.2, 0.8] };
        Assert.Contains(stray, Group([.. Arrows(60, Hub), stray]).SetAside);
    }

    [Fact]
    public void Pairing_is_the_best_of_all_matchings()
    {
        var random = new SeededRandom(3);
        for (int round = 0; round < 20; round++)
        {
            double[][] centres = [.. Enumerable.Range(0, 8).Select(_ => Normal.Samples(random, 0, 1).Take(4).ToArray())];
            Assert.Equal(Least([.. Enumerable.Range(0, 8)]), Pairing.Of(centres).Sum(pair => Cost(pair.First, pair.Second)), 1e-12);

            double Cost(int a, int b) => Distance.SSD(centres[a], [centres[b][2], centres[b][3], centres[b][0], centres[b][1]]);
            double Least(int[] left) => left.Length == 0 ? 0 : left.Skip(1).Min(other => Cost(left[0], other) + Least([.. left.Skip(1).Except([other])]));
        }
    }

    [Theory]
    [InlineData(40, 1e-12)]
    [InlineData(3000, 2e-3)]
    public void D_is_the_mean_distance_to_the_partners_reverses(int count, double tolerance)
    {
        ArrowClustering result = Group(Arrows(count, Hub[..2]), Quick with { ClusterCount = [2] });
        double[][] reverses = [.. result.Clusters[1].Arrows.Select(arrow => arrow.After.Concat(arrow.Before).ToArray())];
        double expected = result.Clusters[0].Arrows.Select(ArrowSpace.Point).Average(point => reverses.Average(other => Distance.Euclidean(point, other)));
        Assert.Equal(expected, result.D.Value, tolerance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(9)]
    public void Too_few_arrows_is_a_finding(int count)
    {
        ArrowClustering result = Group(Arrows(count, Hub));
        Assert.Equal((0, count), (result.ClusterCount, result.ArrowCount));
        Assert.Single(result.Warnings);
    }

    [Theory]
    [InlineData(ClusterMethod.KMeans, ClusterVerdict.TooFewArrows)]
    [InlineData(ClusterMethod.KMedians, ClusterVerdict.TooFewArrows)]
    [InlineData(ClusterMethod.AffinityPropagation, ClusterVerdict.NotReached)]
    public void Identical_arrows_cannot_be_split(ClusterMethod method, ClusterVerdict verdict) =>
        Assert.All(Group(Arrows(50, Hub[..1], scatter: 0), Quick with { Method = method }).Trials, trial => Assert.Equal(verdict, trial.Verdict));

    [Fact]
    public void One_count_is_used_against_the_guards_with_a_warning()
    {
        ArrowClustering result = Group(Arrows(100, Hub[..2]), Quick with { ClusterCount = [4] });
        Assert.Equal(4, result.ClusterCount);
        Assert.NotEmpty(result.Warnings);
    }

    [Fact]
    public void A_one_way_cycle_is_not_passed_off_as_pairs() => Assert.NotEmpty(Group(Arrows(150, [(0, 1), (1, 2), (2, 0)])).Warnings);

    [Fact]
    public void Conditions_are_kept_apart()
    {
        var arrows = Arrows(90, Hub).Select(arrow => arrow with { Condition = "b" })
            .Concat(Arrows(40, Hub[..2]).Select(arrow => arrow with { Condition = "a" }));
        Assert.Equal([("a", 2), ("b", 6), ("c", 0)], ArrowGrouping.Run(arrows, Quick, default, "c").Select(result => (result.Condition, result.ClusterCount)));
    }

    [Fact]
    public void Other_units_and_levels_are_left_out_with_a_warning()
    {
        KineticArrow[] arrows = Arrows(60, Hub);
        ArrowClustering result =
            Group([.. arrows, arrows[0] with { FrameTime = null }, new("far", arrows[0].Before, arrows[0].After, [1, 3]) { FrameTime = 0.1 }]);
        Assert.Equal((6, 2, 2), (result.ClusterCount, result.Incomparable.Count, result.Warnings.Count));
    }

    [Fact]
    public void Other_frame_times_and_level_values_are_pooled_with_a_warning()
    {
        KineticArrow[] arrows = Arrows(60, Hub);
        ArrowClustering result = Group([.. arrows, arrows[0] with { FrameTime = 0.2 }, arrows[1] with { LevelMeans = [0.7, 0.95] }]);
        Assert.Equal((0, 2), (result.Incomparable.Count, result.Warnings.Count));
    }

    [Theory]
    [InlineData(60, 6)]
    [InlineData(54, 2)]
    public void The_papers_rule_rejects_a_count_whose_clusters_mostly_have_under_ten_arrows(int count, int paperCount)
    {
        ArrowClustering result = Group(Arrows(count, Hub), Quick with { ClusterCount = [2, 6], OutlierFraction = 0 });
        Assert.Equal((6, paperCount, null), (result.ClusterCount, result.PaperClusterCount, result.PaperStability));
    }

    [Fact]
    public void The_papers_rule_cuts_up_clouds_that_are_resolved_as_one_and_has_its_own_stability()
    {
        ArrowClustering result = Group(Arrows(400, Hub[..2], scatter: 0.5), Quick with { Resamples = 10 });
        Assert.Equal((2, 1), (result.ClusterCount, result.Stability));
        Assert.InRange(result.PaperClusterCount, 4, 16);
        Assert.All(result.PaperResampledCounts, count => Assert.InRange(count, 4, 16));
        Assert.Equal(result.PaperResampledCounts.Count(count => count == result.PaperClusterCount) / 10.0, result.PaperStability);
    }

    [Fact]
    public void An_odd_count_is_refused() =>
        Assert.Equal("InvalidSetting", Assert.Throws<VbDcmmException>(() => Group([], Quick with { ClusterCount = [3] })).ErrorId);

    private static ArrowClustering Group(IEnumerable<KineticArrow> arrows, ClusterSettings settings = null) =>
        Assert.Single(ArrowGrouping.Run(arrows, settings ?? Quick, default));

    private static KineticArrow[] Arrows(int count, (int From, int To)[] paths, double scatter = 0.2)
    {
        var random = new SeededRandom(count);
        return
        [
            .. from i in Enumerable.Range(0, count)
               let path = paths[i % paths.Length]
               select new KineticArrow(
                   $"trace {i}", Near(path.From), Near(path.To), [1, 2]) { FromState = path.From, ToState = path.To, FrameTime = 0.1, LevelMeans = [0.2, 0.8] },
        ];

        ValueList<double> Near(int basin) => new([.. Basins[basin].Select(value => Normal.Sample(random, value, scatter))]);
    }
}

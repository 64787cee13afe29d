using System.Text.Json.Nodes;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Tests.Markov;
using VbDcmm.Tests.Numerics;

namespace VbDcmm.Tests.Paper.Evidence;

public class WorkedExampleTests : ILaneCheck
{
    private static JsonNode Example => JsonNode.Parse(File.ReadAllText(Repository.Shared("reference/worked-example.json")))!;

    private static byte[] Levels => [.. ((string)Example["levelPath"]!).Select(c => (byte)(c - '0'))];

    [SkippableFact]
    public void Every_number_of_one_pass_is_matched_at_every_width() => EveryLaneType.Check(this);

    [SkippableFact]
    public void The_converged_answer_is_matched()
    {
        JsonNode converged = Example["converged"]!;
        DcmmFit scan = EvidenceScan.Run(LevelPaths.AsFiltered(Levels, 2), new() { MaxStateCount = 2, StayPrior = 20, Tolerance = 1e-13 });
        Assert.Equal((double)Example["boundForOneState"]!, scan.Models[0].Bound, 1e-8);
        Assert.Equal((double)converged["bound"]!, scan.Models[1].Bound, 1e-8);
        AssertNear(Numbers(converged["W"]!), scan.Models[1].Posterior.Values, 1e-4);
        Assert.Equal((string)converged["statePath"]!, string.Concat(scan.Models[1].StatePath)[..^1]);
    }

    unsafe void ILaneCheck.Run<TV>()
    {
        JsonNode example = Example, first = example["firstPass"]!;
        double tolerance = TV.IsSingle ? 2e-4 : 1e-8;
        ChainTable prior = Priors.For(2, 2, new StepCounts(PathRuns.Steps(Levels, 2), Levels.Length - 1, 2).All, new() { StayPrior = 20 });
        AssertNear([.. Numbers(example["prior"]!), .. Numbers(example["prior"]!["B"]!)], prior.Values, 1e-12);

        using var scratch = new Scratch();
        var models = new LaneModels<TV>(PackedChainTests.Pack(Levels, 2), prior, scratch);
        double[] start = Numbers(example["start"]!);
        for (int e = 0; e < start.Length; e++)
        {
            models.Weights[e] = TV.Of(start[e]);
        }

        Assert.Equal((double)first["lnZ"]!, Lanes.Get(models.Expect(), 1), tolerance);
        AssertNear(Numbers(first["W"]!), prior.Plus(models.Take(models.Expected, 1)).Values, tolerance);
        new Span<TV>(models.Expected, models.Size).CopyTo(new(models.Counts, models.Size));
        models.UpdateWeights();
        AssertNear(Numbers(first["weights"]!), models.Take(models.Weights, 1), tolerance);
        Assert.Equal((double)first["kl"]!, Lanes.Get(models.Divergence(models.Counts), 1), tolerance);
        Assert.Equal((double)example["boundAtSecondPass"]!, Lanes.Get(models.Expect() - models.Divergence(models.Counts), 1), tolerance);
    }

    private static double[] Numbers(JsonNode node) => node switch
    {
        JsonObject parts => [.. parts.SelectMany(part => Numbers(part.Value!))],
        JsonArray items => [.. items.SelectMany(item => Numbers(item!))],
        _ => [(double)node],
    };

    private static void AssertNear(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < tolerance);
}

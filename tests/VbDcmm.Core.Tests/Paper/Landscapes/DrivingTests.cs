using VbDcmm.Paper.Landscapes;

namespace VbDcmm.Tests.Paper.Landscapes;

public class DrivingTests
{
    [Theory]
    [InlineData(1, true)]
    [InlineData(10, false)]
    public void Switches_that_go_one_way_must_be_shared_among_the_molecules(int carriers, bool isReversible)
    {
        int[][] molecules = [.. Enumerable.Range(0, 20).Select(index => new[] { 0, 1 + (index < carriers ? 40 / carriers : 0), 1, 0 })];
        var network = new BasinNetwork(null, 0.1, new(["1>2"]), [new([1], [1], 100, 20), new([2], [2], 100, 20)], [0, 60, 20, 0])
        {
            MoleculeSwitches = molecules,
        };
        Assert.Equal(isReversible, network.ToLandscape(20).Paths[0].Reversible);
    }
}

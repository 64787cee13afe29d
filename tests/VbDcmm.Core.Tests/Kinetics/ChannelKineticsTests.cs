using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Kinetics;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Kinetics;

public class ChannelKineticsTests
{
    private static readonly double[] Values = [Math.Log(2), Math.Log(10), Math.Log(70), Math.Log(15)];

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 6)]
    [InlineData(5, 21)]
    public void The_open_channels_are_binomial_and_relax_at_sums_of_one_channels_rates(int count, int nodes)
    {
        var patch = new ChannelKinetics(new Cco(), count);
        Chain chain = ChainOf(patch);
        Assert.Equal(nodes, chain.Size);

        // At equilibrium the nodes are as 1 : 2/10 : 2/10 x 70/15.
        const double Open = 14.0 / 15 / (1.2 + (14.0 / 15));
        for (int level = 0; level <= count; level++)
        {
            Assert.Equal(Binomial.PMF(Open, count, level), chain.First.Where((_, node) => patch.Nodes[node].Level == level).Sum(), 1e-9);
        }

        double[] one = Decays(ChainOf(new Cco()));
        IEnumerable<double> sums = Enumerable.Range(0, nodes).Select(node => patch.MembersOf(node).Sum(member => one[member]));
        Assert.Equal(sums.Order(), Decays(chain), (expected, found) => Math.Abs(found - expected) < 1e-6);
    }

    [Fact]
    public void Too_many_channels_are_refused() => Assert.Throws<VbDcmmException>(() => new ChannelKinetics(new Cco(), 15));

    private static Chain ChainOf(IKinetics kinetics) => Chain.Of(kinetics, kinetics.Steps(VariableSet.Empty), Values);

    private static double[] Decays(Chain chain) =>
        [.. Matrix<double>.Build.DenseOfRowMajor(chain.Size, chain.Size, chain.Generator).Evd().EigenValues.Select(value => -value.Real).Order()];

    private sealed class Cco : IKinetics
    {
        public IReadOnlyList<Node> Nodes => [new(0, 0), new(0, 1), new(1, 0)];

        public IReadOnlyList<Parameter> Parameters => [.. "abcd".Select(name => new Parameter($"{name}", 0, 1))];

        public bool StartsAtEquilibrium => true;

        public IReadOnlyList<Step> Steps(VariableSet variables) =>
            [new(0, 1, 0, new Term(0)), new(1, 0, 0, new Term(1)), new(1, 2, 0, new Term(2)), new(2, 1, 0, new Term(3))];

        public Term[] FirstTerms(int node) => [];
    }
}

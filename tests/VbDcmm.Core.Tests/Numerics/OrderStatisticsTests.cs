using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;

namespace VbDcmm.Tests.Numerics;

public class OrderStatisticsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(1000)]
    public void Quantiles_are_those_of_MathNet_however_many_values_are_tied(int distinct)
    {
        var random = new Random(distinct);
        for (int count = 1; count < 120; count++)
        {
            double[] values = [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(distinct))];
            foreach (double share in new[] { 0, 0.25, 0.5, 0.95, 1 })
            {
                Assert.Equal(values.Quantile(share), OrderStatistics.Quantile<double>(values.ToArray(), share), 1e-9);
            }
        }
    }
}

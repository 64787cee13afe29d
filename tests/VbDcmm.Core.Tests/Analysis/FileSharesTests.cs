using VbDcmm.Analysis;

namespace VbDcmm.Tests.Analysis;

public class FileSharesTests
{
    [Theory]
    [InlineData(new long[] { 10, 10, 10, 10 }, new[] { 0, 1, 0, 1 })]
    [InlineData(new long[] { 62, 38 }, new[] { 0, 1 })]
    [InlineData(new long[] { 64, 18, 18 }, new[] { FileShares.Everyone, 0, 1 })]
    [InlineData(new long[] { 100 }, new[] { FileShares.Everyone })]
    [InlineData(new long[] { 0, 0, 0 }, new[] { 0, 1, 0 })]
    [InlineData(new long[0], new int[0])]
    public void Only_files_that_would_overload_a_shard_are_read_by_all(long[] sizes, int[] owners) => Assert.Equal(owners, FileShares.Deal(sizes, 2));

    [Fact]
    public void No_shard_gets_a_quarter_more_than_its_share()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            int count = random.Next(1, 20);
            long[] sizes = [.. Enumerable.Range(0, random.Next(1, 100)).Select(_ => (long)Math.Exp(15 * random.NextDouble()))];
            ILookup<int, long> loads = FileShares.Deal(sizes, count).Zip(sizes).ToLookup(file => file.First, file => file.Second);
            double busiest = Enumerable.Range(0, count).Max(shard => loads[shard].Sum()) + ((double)loads[FileShares.Everyone].Sum() / count);
            Assert.True(busiest <= 1.2500001 * sizes.Sum() / count);
        }
    }
}

using System.Text;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

/// <summary>A small file cannot take much memory, however its cost is spread over molecules, rows and columns.</summary>
public class FileLimitTests
{
    private static readonly string Jumps = "id,time,donor,acceptor\n"
        + string.Concat(Enumerable.Range(0, 20_000).Select(m => $"{m},0,5,6\n{m},1,7,5\n{m},2,5,8\n{m},9999,6,5\n"));

    [Theory]
    [InlineData("jumps")]
    [InlineData("columns")]
    [InlineData("columns far down")]
    [InlineData("short rows")]
    [InlineData("short rows on their side")]
    public void It_is_refused_before_it_does(string kind)
    {
        static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
        byte[] bytes = Encoding.UTF8.GetBytes(kind switch
        {
            "jumps" => Jumps,
            "columns" => Repeat("1,", 3_900_000),
            "columns far down" => Repeat("1,2\n", 100) + Repeat("1,", 3_900_000),
            _ => Repeat("1.5,", 100_000) + "\n" + Repeat("1.5,2.5\n", 100_000),
        });
        long before = GC.GetAllocatedBytesForCurrentThread();
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() =>
            Read(bytes, new() { Transpose = kind.EndsWith("side", StringComparison.Ordinal) ? true : null }));
        Assert.Equal("LimitExceeded", fault.ErrorId);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 600_000_000);
    }

    [Fact]
    public void The_remedy_for_jumps_works() => Assert.Equal(20_000, Read(Jumps, new() { TimeColumn = "0" }).Count(trace => trace.FrameCount == 4));
}

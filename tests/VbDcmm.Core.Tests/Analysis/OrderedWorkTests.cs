using VbDcmm.Analysis;

namespace VbDcmm.Tests.Analysis;

public class OrderedWorkTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Results_and_faults_come_in_order_with_few_in_flight(int threads)
    {
        var seen = new List<int>();
        var work = new OrderedWork(threads, default);
        foreach (int i in Enumerable.Range(0, 300))
        {
            work.Add(() => i % 7 == 0 ? throw new IOException() : i, seen.Add, _ => seen.Add(-i));
            Assert.True(i - seen.Count < 16 * threads);
        }

        work.Finish();
        Assert.Equal(Enumerable.Range(0, 300).Select(i => i % 7 == 0 ? -i : i), seen);
    }

    [Fact]
    public void Cancelling_ends_the_wait_for_a_job_that_runs_on()
    {
        using var stop = new CancellationTokenSource();
        var never = new TaskCompletionSource<int>();
        var work = new OrderedWork(2, stop.Token);
        work.Add(() => never.Task.Result, _ => Assert.Fail("Nothing is delivered."), _ => Assert.Fail("Nothing fails."));
        stop.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(work.Finish);
        never.SetResult(0);
    }
}

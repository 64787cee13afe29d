using VbDcmm.Analysis;
using VbDcmm.Numerics;

namespace VbDcmm.Tests.Numerics;

public class WorkersTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Nested_loops_run_every_item_once_and_never_on_more_threads_than_allowed(int threads)
    {
        var workers = new Workers(threads);
        int[] runs = new int[7 * 5 * 11];
        int busy = 0, excess = 0;
        workers.For(7, outer => workers.For(5, middle => workers.For(11, inner =>
        {
            Interlocked.Add(ref excess, Interlocked.Increment(ref busy) > threads ? 1 : 0);
            Thread.SpinWait(500 * inner);
            Interlocked.Increment(ref runs[(((outer * 5) + middle) * 11) + inner]);
            Interlocked.Decrement(ref busy);
        })));
        Assert.All(runs, count => Assert.Equal(1, count));
        Assert.Equal(0, excess);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Jobs_that_borrow_idle_threads_keep_within_the_limit_of_all(int threads)
    {
        var work = new OrderedWork(threads, default);
        int busy = 0, excess = 0;
        int Item(int index)
        {
            Interlocked.Add(ref excess, Interlocked.Increment(ref busy) > threads ? 1 : 0);
            Thread.SpinWait(2000);
            Interlocked.Decrement(ref busy);
            return index;
        }

        List<int> sums = [];
        for (int job = 0; job < 5; job++)
        {
            work.Add(() => Workers.Spare(default).Map(100, Item).Sum(), sums.Add, fault => throw fault);
        }

        work.Finish();
        Assert.Equal(Enumerable.Repeat(4950, 5), sums);
        Assert.Equal(0, excess);
    }

    [Fact]
    public void A_fault_in_an_inner_loop_reaches_the_caller_and_the_workers_go_on()
    {
        var workers = new Workers(3);
        void Work(int outer) => workers.For(4, inner => ArgumentOutOfRangeException.ThrowIfEqual((4 * outer) + inner, 9));
        Assert.Throws<ArgumentOutOfRangeException>(() => workers.For(6, Work));
        Assert.Equal([0, 1, 4], workers.Map(3, index => index * index));
    }

    [Fact]
    public void Cancelling_skips_what_has_not_begun()
    {
        using var stop = new CancellationTokenSource();
        int begun = 0;
        Assert.Throws<OperationCanceledException>(() => new Workers(2, stop.Token).For(1000, _ =>
        {
            Interlocked.Increment(ref begun);
            stop.Cancel();
        }));
        Assert.InRange(begun, 1, 2);
    }
}

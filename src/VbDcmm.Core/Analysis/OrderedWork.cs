namespace VbDcmm.Analysis;

/// <summary>
/// Runs jobs on a few threads and hands back their results in the order given, on the caller's thread.
/// Only a bounded number are held at once, so memory does not grow with the input.
/// </summary>
internal sealed class OrderedWork(int threads, CancellationToken cancellation)
{
    private const int BatchMilliseconds = 20;

    // Enough in hand that one long trace does not leave the other threads idle.
    private readonly int window = threads * 16;
    private readonly Queue<(Task Job, Action Deliver)> pending = new();
    private readonly TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler;

    /// <summary>Queues a job, then delivers whatever is ready. A job's exception goes to <paramref name="fail"/>, in its turn.</summary>
    public void Add<T>(Func<T> job, Action<T> deliver, Action<Exception> fail)
    {
        cancellation.ThrowIfCancellationRequested();
        var task = new Task<T>(() =>
        {
            cancellation.ThrowIfCancellationRequested();
            return job();
        });
        pending.Enqueue((task, () => Deliver(task, deliver, fail)));
        if (threads == 1)
        {
            task.RunSynchronously(TaskScheduler.Default);
        }
        else
        {
            task.Start(scheduler);
        }

        DeliverUntil(window - 1);
    }

    /// <summary>Waits for, and delivers, all that is left.</summary>
    public void Finish() => DeliverUntil(0);

    private void DeliverUntil(int most)
    {
        while (pending.Count > 0 && (pending.Count > most || pending.Peek().Job.IsCompleted))
        {
            if (!pending.Peek().Job.IsCompleted)
            {
                // Waking for every short job would take its time from a worker, so several are let finish.
                Task.WaitAny([pending.ElementAt(pending.Count / 2).Job], BatchMilliseconds, cancellation);
            }

            pending.Dequeue().Deliver();
        }
    }

    private void Deliver<T>(Task<T> task, Action<T> deliver, Action<Exception> fail)
    {
        Task.WaitAny([task], cancellation);
        cancellation.ThrowIfCancellationRequested();
        if (task.Exception is { } fault)
        {
            fail(fault.InnerException ?? fault);
        }
        else
        {
            deliver(task.Result);
        }
    }
}

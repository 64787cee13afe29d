using System.Runtime.ExceptionServices;

namespace VbDcmm.Numerics;

/// <summary>The threads that a fit may use, and the token that stops them.</summary>
internal sealed record Workers(int Threads, CancellationToken Cancellation = default)
{
    /// <summary>Runs work(0) to work(count - 1) in any order. Each must write only its own results, so that the thread count cannot matter.</summary>
    public void For(int count, Action<int> work)
    {
        if (Threads == 1 || count <= 1)
        {
            for (int index = 0; index < count; index++)
            {
                Cancellation.ThrowIfCancellationRequested();
                work(index);
            }

            return;
        }

        int taken = -1;
        var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation };
        try
        {
            Parallel.For(0, Math.Min(Threads, count), options, _ =>
            {
                for (int index = Interlocked.Increment(ref taken); index < count; index = Interlocked.Increment(ref taken))
                {
                    Cancellation.ThrowIfCancellationRequested();
                    work(index);
                }
            });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    public T[] Map<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        For(count, index => results[index] = work(index));
        return results;
    }
}

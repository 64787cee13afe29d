using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace VbDcmm.Numerics;

/// <summary>The threads that a fit may use, and the token that stops them. Loops may be nested, and all share those threads.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation = default)
{
    // Waking a sleeping thread takes about as long as this, which is the usual wait between two loops of a fit.
    private static readonly TimeSpan LongestSpin = TimeSpan.FromMicroseconds(200);

    // Loops that still have items to hand out, oldest first. It is also the lock, and is pulsed at each change.
    private readonly List<Loop> open = [];
    private volatile int changes;
    private int helpers;
    private long loopCount;

    private TaskScheduler Scheduler { get; init; } = TaskScheduler.Default;

    public int Threads => threads;

    public CancellationToken Cancellation => cancellation;

    public PassTally Tally { get; } = new();

    /// <summary>For one of several jobs that share some threads: its own, and any that the others leave idle.</summary>
    public static Workers Spare(CancellationToken cancellation) => TaskScheduler.Current == TaskScheduler.Default
        ? new(1, cancellation)
        : new(TaskScheduler.Current.MaximumConcurrencyLevel, cancellation) { Scheduler = TaskScheduler.Current };

    /// <summary>Runs work(0) to work(count - 1) in any order. Each must write only its own results, so that the thread count cannot matter.</summary>
    public void For(int count, Action<int> work)
    {
        if (threads == 1 || count <= 1)
        {
            for (int index = 0; index < count; index++)
            {
                cancellation.ThrowIfCancellationRequested();
                work(index);
            }

            return;
        }

        Loop loop = Open(count, work);
        while (true)
        {
            int seen = changes;
            if (Volatile.Read(ref loop.Unfinished) == 0)
            {
                break;
            }

            // While others finish its last items, this thread helps with the loops inside them.
            if (!RunOne(oldest: loop.Number) && !SpinForChange(seen))
            {
                SleepForChange(seen);
            }
        }

        loop.Fault?.Throw();
    }

    public T[] Map<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        For(count, index => results[index] = work(index));
        return results;
    }

    /// <summary>Two jobs that do not depend on each other, side by side.</summary>
    public (T1 First, T2 Second) Both<T1, T2>(Func<T1> first, Func<T2> second)
    {
        object?[] results = Map<object?>(2, index => index == 0 ? first() : second());
        return ((T1)results[0]!, (T2)results[1]!);
    }

    private Loop Open(int count, Action<int> work)
    {
        lock (open)
        {
            var loop = new Loop(loopCount++, count, work);
            open.Add(loop);
            for (int wanted = count - 1; wanted > 0 && helpers < threads - 1; wanted--, helpers++)
            {
                new Task(Help).Start(Scheduler);
            }

            Announce();
            return loop;
        }
    }

    private void Help()
    {
        while (true)
        {
            int seen = changes;
            if (RunOne(oldest: 0) || SpinForChange(seen))
            {
                continue;
            }

            lock (open)
            {
                if (open.Count == 0)
                {
                    helpers--;
                    return;
                }
            }
        }
    }

    /// <summary>Runs an item of the oldest open loop from this number on, if there is one. After a fault the rest of a loop is skipped.</summary>
    private bool RunOne(long oldest)
    {
        Loop? loop;
        int index;
        lock (open)
        {
            if ((loop = open.Find(candidate => candidate.Number >= oldest)) is null)
            {
                return false;
            }

            index = loop.Taken++;
            if (loop.Taken == loop.Count)
            {
                open.Remove(loop);
            }
        }

        try
        {
            cancellation.ThrowIfCancellationRequested();
            if (loop.Fault is null)
            {
                loop.Work(index);
            }
        }
        catch (Exception fault)
        {
            Interlocked.CompareExchange(ref loop.Fault, ExceptionDispatchInfo.Capture(fault), null);
        }

        if (Interlocked.Decrement(ref loop.Unfinished) == 0)
        {
            Announce();
        }

        return true;
    }

    private void Announce()
    {
        lock (open)
        {
            changes++;
            Monitor.PulseAll(open);
        }
    }

    private bool SpinForChange(int seen)
    {
        long start = Stopwatch.GetTimestamp();
        var spin = default(SpinWait);
        while (changes == seen && Stopwatch.GetElapsedTime(start) < LongestSpin)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        return changes != seen;
    }

    private void SleepForChange(int seen)
    {
        lock (open)
        {
            if (changes == seen)
            {
                Monitor.Wait(open);
            }
        }
    }

    private sealed class Loop(long number, int count, Action<int> work)
    {
        public readonly long Number = number;
        public readonly int Count = count;
        public readonly Action<int> Work = work;
        public int Taken, Unfinished = count;
        public ExceptionDispatchInfo? Fault;
    }
}

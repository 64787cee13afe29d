using System.Diagnostics;
using System.Management.Automation;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Write-Progress, held back until the work proves long and then to a few updates a second.</summary>
internal sealed class ProgressBar(string activity, Action<ProgressRecord> write)
{
    private const int IntervalMilliseconds = 200;
    private static int lastId = 1000;

    private readonly int id = Interlocked.Increment(ref lastId) & int.MaxValue;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private bool shown;
    private long done;
    private string prefix = "";

    /// <summary>The number of items, where that is known ahead.</summary>
    public long? Total { get; set; }

    /// <summary>How far the work is, where the items are not known ahead but their files are.</summary>
    public double? Fraction { get; set; }

    /// <summary>Begins a new step, with its own count. Once the bar is up it shows at once, since nothing may follow for long.</summary>
    public void Announce(string step, long? total = null)
    {
        (done, Total, Fraction, prefix) = (0, total, null, $"{step}: ");
        if (shown || clock.ElapsedMilliseconds >= IntervalMilliseconds)
        {
            Write(step, fraction: null);
        }
    }

    /// <summary>Counts one more item as done.</summary>
    public void Step(string name)
    {
        done++;
        if (clock.ElapsedMilliseconds >= IntervalMilliseconds)
        {
            Show(prefix + (Total is null ? $"{done} done: {name}" : $"{done} of {Total}: {name}"), (double)done / Total ?? Fraction);
        }
    }

    /// <summary>Says what is going on. Call it from the pipeline's thread only.</summary>
    public void Show(string status, double? fraction = null)
    {
        if (clock.ElapsedMilliseconds >= IntervalMilliseconds)
        {
            Write(status, fraction);
        }
    }

    public void Complete()
    {
        if (shown)
        {
            write(new(id, activity, "Done") { RecordType = ProgressRecordType.Completed });
        }
    }

    private void Write(string status, double? fraction)
    {
        clock.Restart();
        shown = true;
        write(new(id, activity, status) { PercentComplete = fraction is >= 0 and <= 1 ? (int)(100 * fraction) : -1 });
    }
}

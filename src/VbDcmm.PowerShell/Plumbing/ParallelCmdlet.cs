using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Numerics;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that works on several items at once and emits their results in input order.</summary>
public abstract class ParallelCmdlet : VbDcmmCmdlet
{
    private OrderedWork? work;

    private protected ParallelCmdlet()
    {
    }

    /// <summary>The most threads to use. The default is the cores allotted. Results do not depend on it.</summary>
    [Parameter]
    [ValidateRange(1, 4096)]
    [Number]
    public int ThrottleLimit { get; set; } = Cores.Allotted;

    /// <summary>Runs a job on a worker, then <paramref name="deliver"/> on the pipeline's thread. A job that throws is reported.</summary>
    private protected void Enqueue<T>(string name, Func<T> job, Action<T> deliver)
    {
        work ??= new(ThrottleLimit, Cancellation);
        work.Add(
            job,
            result =>
            {
                Progress.Step(name);
                deliver(result);
            },
            fault => Report(fault, name));
    }

    /// <summary>Delivers what is still in flight. An override that needs every result calls this first.</summary>
    private protected override void End() => work?.Finish();
}

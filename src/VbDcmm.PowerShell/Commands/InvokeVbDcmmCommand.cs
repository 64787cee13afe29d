using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Formats;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Runs the whole analysis, from trace files to a folder of results.</summary>
/// <remarks>
/// <para>It fits one model to all the traces of a condition. That ensemble chooses the number of levels, and gives the verdict on disorder, the checks
/// of the model (checks.csv), the rates to quote (model.csv) and the states (states.csv). Each trace is also fitted alone, in the paper's two stages,
/// which give traces.csv, rates.csv and the tables of arrows, clusters, basins and paths. Open report.html first: it also says whether the two agree.</para>
/// <para>Several conditions are compared with the first, as Compare-VbDcmmCondition does. The report begins with that, and conditions.csv has it.</para>
/// <para>rerun.ps1 holds the settings. Run it with -OutputPath to repeat the analysis.</para>
/// <para>errors.csv lists what could not be analysed. Import-VbDcmmResult loads the single fits from result.vbdcmm, and the ensembles from model.vbdcmm.
/// Of a condition with over four million frames, the ensemble takes an even sample of the traces, and says so.</para>
/// <para>With -Route Ensemble, all the tables and result.vbdcmm are the ensemble's, and there are no clusters.</para>
/// <para>Give -Clean for raw traces that bleach or blink. For a setting that is not offered here, run that stage yourself and pipe its results in:
/// they are used as they are.</para>
/// <para>Files and streams of photons get the ensemble alone, after a search for bursts with the defaults of Find-PhotonBurst.
/// So do dwell lists that are piped in.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeState -Count 20 -Seed 1 | Invoke-VbDcmm -OutputPath results</code>
/// <para>Analyses twenty simulated traces and writes the results into the folder results.</para>
/// </example>
/// <example>
/// <code>(New-SyntheticTrace -Count 30 -FrameCount 400 -Seed 1 | Invoke-VbDcmm -Route Ensemble -MaxStateCount 2 -OutputPath together).Rates</code>
/// <para>Fits short traces only together, and lists the rates to quote.</para>
/// </example>
[Cmdlet(VerbsLifecycle.Invoke, "VbDcmm", DefaultParameterSetName = nameof(InputObject), SupportsShouldProcess = true)]
[OutputType(typeof(AnalysisSummary))]
public sealed partial class InvokeVbDcmmCommand : ReadingCmdlet, IAnalysisListener
{
    private readonly List<TracePath> paths = [];
    private readonly List<VbDcmmException> unresolved = [];
    private ImportOptions import = new();
    private AnalysisRun? run;
    private bool tookObjects;

    /// <summary>Trace files, or folders of them. Wildcards are allowed.</summary>
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    /// <summary>Files or folders, taken exactly as written.</summary>
    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    /// <summary>Traces, filtered traces, fits or ensembles; or files from Get-ChildItem.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = nameof(InputObject))]
    public object[] InputObject { get; set; } = [];

    /// <summary>The folder for the results, made if need be. The default is vbdcmm-results.</summary>
    [Parameter(Position = 1)]
    [ValidateNotNullOrEmpty]
    public string OutputPath { get; set; } = "vbdcmm-results";

    /// <summary>Overwrites the results of an earlier run. An input, or a file that no run wrote, is never overwritten.</summary>
    [Parameter]
    public SwitchParameter Force { get; set; }

    /// <summary>Carries on a run in the same folder that was stopped, killed or ran out of disk, without fitting finished traces again.
    /// The settings must be the same.</summary>
    [Parameter]
    public SwitchParameter Resume { get; set; }

    /// <summary>Analyses only this part of the input, from 1 to -ShardCount.
    /// Give each shard its own -OutputPath, and merge them with Import-VbDcmmResult.</summary>
    [Parameter]
    [Number]
    public int? Shard { get; set; }

    /// <summary>The number of even parts that the input is split into.</summary>
    [Parameter]
    [Number]
    public int? ShardCount { get; set; }

    void IAnalysisListener.Warn(string message) => WriteWarning(message);

    void IAnalysisListener.Warn(IAnalysisResult result) => WriteWarnings(result);

    void IAnalysisListener.Show(string status) => Progress.Show(status);

    void IAnalysisListener.Reach(double fraction) => Progress.Fraction = fraction;

    void IAnalysisListener.Announce(string step) => Progress.Announce(step);

    void IAnalysisListener.Restart(string step, int traceCount) => Progress.Announce(step, traceCount);

    void IAnalysisListener.Fail(VbDcmmException fault) => Report(fault, fault.Subject);

    void IAnalysisListener.Done(TimeTrace trace)
    {
        WarnIfNoFrameTime(trace);
        Progress.Step(trace.Name);
    }

    private protected override void Begin()
    {
        MaxStateCount = IsBound(nameof(MaxStateCount)) ? MaxStateCount : Math.Max(MaxStateCount, MinStateCount);
        AnalysisSettings settings = Settings();
        settings.Check();
        import = settings.Import;
        RefuseUnused(Route == AnalysisRoute.Ensemble, "on an ensemble alone", nameof(UseIdealized), nameof(ClusterCount));
        RefuseUnused(Route == AnalysisRoute.TwoStage, "with -Route TwoStage", nameof(Switching), nameof(RateModel), nameof(FixedLevel), nameof(Resolution));
        RefuseUnused(SelectionPath is null, "without -SelectionPath", nameof(Label));
        run = ShouldProcess(settings.Folder, "Write the results") ? Own(new AnalysisRun(settings, this, Cancellation)) : null;
    }

    private protected override void Process()
    {
        AddPaths(Path, literal: false);
        AddPaths(LiteralPath, literal: true);
        foreach (object item in InputObject.Select(item => Deserialized.Fault(item) ?? StageCmdlet.Unwrap(item)).Select(TakePiped))
        {
            if (item is string or FileSystemInfo)
            {
                AddPaths([item is FileSystemInfo file ? file.FullName : (string)item], literal: item is not string);
            }
            else if (item is VbDcmmException { ErrorId: Deserialized.ErrorId } copy && !tookObjects)
            {
                unresolved.Add(copy);
            }
            else
            {
                tookObjects = true;
                tookFits |= item is FilteredTrace or DcmmFit or EnsembleFit && Stages.OriginOf(item) is not { IsMerged: true };
                WarnIfRepeated(item);
                run?.Add(item);
            }
        }
    }

    private protected override void Finish()
    {
        if (run is null)
        {
            return;
        }

        IReadOnlyList<TraceFile> files = TraceFiles.List(paths, Recurse, Filter, Cancellation);
        VbDcmmException[] faults = [.. unresolved, .. files.Select(file => file.Fault).OfType<VbDcmmException>()];

        // A mistyped path, or input with no data, must neither replace earlier results nor leave empty ones in the way of the next try.
        if (!tookObjects && faults.Length > 0 && files.All(file => file.Fault is not null))
        {
            Array.ForEach(faults, fault => Report(fault, fault.Subject));
            return;
        }

        unresolved.ForEach(run.Add);
        run.AddFiles(files);
        AnalysisSummary summary = run.Finish(Rerun());
        LikeWarnings.Flush();
        WriteObject(summary);
    }

    private void RefuseUnused(bool unused, string when, params string[] parameters)
    {
        if (unused && parameters.FirstOrDefault(IsBound) is { } name)
        {
            throw new VbDcmmException("InvalidSetting", $"-{name}", $"It has no effect {when}.", "Leave it out.");
        }
    }

    private void AddPaths(string[] given, bool literal) =>
        paths.AddRange(PathResolver.Resolve(SessionState, given, literal, (fault, path) => unresolved.Add(VbDcmmException.From(fault, path))));
}

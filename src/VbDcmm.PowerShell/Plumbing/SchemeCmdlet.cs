using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Instruments;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that fits schemes to all its input at once.</summary>
public abstract class SchemeCmdlet : SignalCmdlet
{
    private static readonly SchemeSettings Defaults = new();

    private protected SchemeCmdlet()
    {
    }

    /// <summary>Traces, dwell lists or photon streams: of one kind, and of any conditions.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 1)]
    public override object[] InputObject { get; set; } = [];

    /// <summary>Equilibrium starts each recording at the scheme's equilibrium. Free fits the first node's chances. Auto (the default) tests which.</summary>
    [Parameter]
    public FirstNode FirstNode { get; set; }

    /// <summary>For photons: gives all molecules the same levels. By default, long recordings get their own where the evidence says that they differ.</summary>
    [Parameter]
    public SwitchParameter SharedLevel { get; set; }

    /// <summary>Random starts for each scheme. By default they grow with its parameters. 0 starts from the guess alone, which is quicker.</summary>
    [Parameter]
    [ValidateRange(0, 1000)]
    [Number]
    public int? Restarts { get; set; }

    /// <summary>The seed of the random starts. The default is 1, so results repeat.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = Defaults.Seed;

    private protected RecordingSet Input { get; } = new();

    private protected SchemeSettings Settings => Defaults with
    {
        FirstNode = FirstNode,
        SharedLevel = SharedLevel,
        Instrument = Instrument,
        Restarts = Restarts,
        Seed = Seed,
        Workers = new Workers(ThrottleLimit, Cancellation),
        Progress = status => Progress.Show(status),
    };

    private protected override void Begin() => Settings.Instrument.Check();

    private protected override void Accept(object input)
    {
        EnsembleInput.RequireWhole(input);
        foreach (object item in input is EnsembleFit ensemble ? ensemble.Members : (IEnumerable<object>)[input])
        {
            try
            {
                Add(item);
            }
            catch (VbDcmmException fault)
            {
                Report(fault, fault.Subject);
            }
        }
    }

    /// <summary>Fits the input, of which there is some.</summary>
    private protected abstract IEnumerable<SchemeFit> Fit();

    private protected sealed override void End()
    {
        foreach (VbDcmmException fault in Input.Screen(Settings.Workers))
        {
            Report(fault, fault.Subject);
        }

        if (Input.IsEmpty)
        {
            return;
        }

        WarnIfOnlyForTraces(Input.Recordings, SignalParameters);
        if (Input.HasTraces && SharedLevel)
        {
            WriteWarning("-SharedLevel: this applies only to photons. For traces, give -Level with -FixedLevel.");
        }

        foreach (SchemeFit ranked in SchemeRanking.Rank(Fit()))
        {
            SchemeFit fit = ranked with { Warnings = new([.. Input.Warnings, .. ranked.Warnings]) };
            WriteWarnings(fit);
            WriteObject(fit);
        }
    }

    private void Add(object item)
    {
        var stages = new Stages(Cancellation);
        foreach (IRecording recording in stages.Recordings(item))
        {
            Input.Add(recording, Stages.KnownLevelCount(item));
        }

        stages.Made.ForEach(WriteWarnings);
        if (Stages.TraceOf(item) is { } trace)
        {
            WarnIfNoFrameTime(trace);
        }
    }
}

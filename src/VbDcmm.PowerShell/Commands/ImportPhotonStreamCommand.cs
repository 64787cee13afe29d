using System.Collections;
using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.Formats.Photons;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Reads the arrival times and colours of single photons.</summary>
/// <remarks>
/// <para>Each file's format is told from its content: Photon-HDF5 (steady, alternating or pulsed lasers), PicoQuant's PTU (T2 and T3), or
/// H2MM's text, which has a line of times and a line of detectors for each burst.</para>
/// <para>A recording gives one stream for each spot; pipe it to Find-PhotonBurst. A file of bursts gives one stream for each burst.
/// A file that cannot be read gives an error that says why, and the others are still read.</para>
/// </remarks>
/// <example>
/// <code>'100 180 420 450 700', '0 1 1 0 1', '9000 9300 9350', '0 0 1' | Set-Content bursts.txt
/// Import-PhotonStream bursts.txt -TickTime 50e-9</code>
/// <para>Writes two bursts in H2MM's text, and reads them. The clock ticks every 50 ns.</para>
/// </example>
[Cmdlet(VerbsData.Import, "PhotonStream", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PhotonStream))]
public sealed class ImportPhotonStreamCommand : VbDcmmCmdlet
{
    private readonly List<TracePath> paths = [];
    private PhotonOptions options = new();
    private bool warnedOfTickTime;

    /// <summary>Files or folders. Wildcards such as *.ptu are allowed.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    /// <summary>Files or folders, exactly as typed. Files piped from Get-ChildItem arrive here.</summary>
    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    /// <summary>Also reads the folders within each folder.</summary>
    [Parameter]
    public SwitchParameter Recurse { get; set; }

    /// <summary>Reads only the files whose names match, such as *.hdf5.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Filter { get; set; }

    /// <summary>Seconds per tick of the clock. H2MM's text needs it. It overrules a file's own, with a warning if the two differ.</summary>
    [Parameter]
    [Number]
    public double? TickTime { get; set; }

    /// <summary>The detectors that see the donor, counted from 0. The default is what the file says, or else 0.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[]? DonorDetector { get; set; }

    /// <summary>The detectors that see the acceptor. The default is what the file says, or else 1.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[]? AcceptorDetector { get; set; }

    /// <summary>For a file that gives the acceptor's photons under its own laser a detector number of their own, as H2MM's text may.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public int[] DirectAcceptorDetector { get; set; } = [];

    /// <summary>With two pulsed lasers: the start and end of the donor laser's turn, in nanoseconds after the sync pulse, such as 0,25.</summary>
    [Parameter]
    [Number]
    public double[]? DonorWindow { get; set; }

    /// <summary>The same for the acceptor's laser, such as 25,50. Photon-HDF5 files usually give both windows themselves.</summary>
    [Parameter]
    [Number]
    public double[]? AcceptorWindow { get; set; }

    /// <summary>A label for these photons, such as '100 mM'. Later steps keep conditions apart.</summary>
    [Parameter]
    public string? Condition { get; set; }

    /// <summary>Numbers of this experiment that the rates of a kinetic scheme may depend on, such as @{ c = 1e-5 } for a concentration.</summary>
    [Parameter]
    public IDictionary? Variable { get; set; }

    /// <summary>A label for this repeat of the experiment, such as 'day 2'.</summary>
    [Parameter]
    public string? Replicate { get; set; }

    private protected override void Begin() => options = new PhotonOptions
    {
        TickTime = TickTime,
        DonorDetectors = DonorDetector,
        AcceptorDetectors = AcceptorDetector,
        DirectAcceptorDetectors = DirectAcceptorDetector,
        DonorWindow = DonorWindow,
        AcceptorWindow = AcceptorWindow,
        Condition = Condition,
        Replicate = Replicate,
        Variables = VariableTable.Read(Variable),
    }.Checked();

    private protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        paths.AddRange(PathResolver.Resolve(SessionState, literal ? LiteralPath : Path, literal, Report));
    }

    // Names must be distinct across all the paths, so reading starts once the last has come. Files are large, so one is read at a time.
    private protected override void End()
    {
        IReadOnlyList<TraceFile> files = TraceFiles.List(paths, Recurse, Filter, Cancellation);
        Progress.Total = files.Count;
        foreach (TraceFile file in files)
        {
            FilePhotons read = PhotonFiles.Read(file, options, Cancellation);
            Progress.Step(file.Name);
            if (read.PassedOver is not null)
            {
                WriteWarning(read.PassedOver);
                continue;
            }

            Inputs.Add(file.Path);
            if (read.Fault is not null)
            {
                Report(read.Fault, file.Path);
            }

            foreach (PhotonStream stream in read.Streams)
            {
                Write(stream);
            }
        }
    }

    private void Write(PhotonStream stream)
    {
        if (stream.TickTime is null && !warnedOfTickTime)
        {
            warnedOfTickTime = true;
            WriteWarning($"{stream.Source} has no tick time, so times are in ticks and rates are per tick. Give -TickTime, in seconds.");
        }

        WriteWarnings(stream);
        WriteObject(stream);
    }
}

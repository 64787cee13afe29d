using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.Formats.Photons;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Reads the arrival times and colours of single photons.</summary>
/// <remarks>
/// <para>Each file's format is told from its content: Photon-HDF5 (steady, alternating or pulsed lasers), PicoQuant's PTU (T2 and T3),
/// Bluelake's time tags, or H2MM's text, which has a line of times and a line of detectors for each burst.
/// The Chung lab's trj_X.mat is read together with the index_X.mat beside it.</para>
/// <para>Lasers that take turns are found from the photons, and a warning says where the file tells otherwise.
/// Export-VbDcmmFigure -Kind Alternation shows their windows.</para>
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
public sealed class ImportPhotonStreamCommand : PhotonCmdlet
{
    private readonly List<TracePath> paths = [];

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
            FilePhotons read = PhotonFiles.Read(file, Options, Cancellation);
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
}

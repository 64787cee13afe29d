using System.Collections;
using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that reads trace files, with the parameters that say how.</summary>
public abstract class ReadingCmdlet : ParallelCmdlet
{
    private readonly LikeErrors errors;

    private protected ReadingCmdlet() => errors = new(WriteError, Keep);

    /// <summary>Also reads the folders within each folder.</summary>
    [Parameter]
    public SwitchParameter Recurse { get; set; }

    /// <summary>Reads only the files whose names match, such as *path.dat.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Filter { get; set; }

    /// <summary>Seconds per frame. It overrules the file's time column, with a warning if the two differ.</summary>
    [Parameter]
    [Number]
    public double? FrameTime { get; set; }

    /// <summary>The unit of the time column, where its header does not give one. Symbols such as ms will do.</summary>
    [Parameter]
    [TimeUnit]
    public TimeUnit TimeUnit { get; set; }

    /// <summary>The layout of the files, where it cannot be told from their content.</summary>
    [Parameter]
    public TraceFormat Format { get; set; }

    /// <summary>A label for these traces, such as '100 mM'. Later steps keep conditions apart.</summary>
    [Parameter]
    public string? Condition { get; set; }

    /// <summary>Numbers of this experiment that the rates of a kinetic scheme may depend on, such as @{ c = 1e-5 } for a concentration.</summary>
    [Parameter]
    public IDictionary? Variable { get; set; }

    /// <summary>A label for this repeat of the experiment, such as 'day 2'.</summary>
    [Parameter]
    public string? Replicate { get; set; }

    /// <summary>The time column, by name or by number from 1. Give 0 to ignore time and take the rows as evenly spaced.</summary>
    [Parameter]
    public string? TimeColumn { get; set; }

    /// <summary>The column that says which molecule a row belongs to, by name or number. Give 0 if there is none.</summary>
    [Parameter]
    public string? TraceColumn { get; set; }

    /// <summary>The column or channel to analyse, by name or number. Several give a trace each.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[] SignalColumn { get; set; } = [];

    /// <summary>The donor's column, by name or number. Without -SignalColumn, FRET is then worked out from the intensities.</summary>
    [Parameter]
    public string? DonorColumn { get; set; }

    /// <summary>The acceptor's column, by name or number.</summary>
    [Parameter]
    public string? AcceptorColumn { get; set; }

    /// <summary>The column of the directly excited acceptor, by name or number.</summary>
    [Parameter]
    public string? DirectAcceptorColumn { get; set; }

    /// <summary>The column of an idealised signal, by name or number.</summary>
    [Parameter]
    public string? IdealizedColumn { get; set; }

    /// <summary>The character between columns, where it cannot be told. A blank stands for any white space, and "`t" is a tab.</summary>
    [Parameter]
    public char? Delimiter { get; set; }

    /// <summary>The decimal mark, '.' or ',', where it cannot be told.</summary>
    [Parameter]
    [ValidateSet(".", ",")]
    public string? DecimalSeparator { get; set; }

    /// <summary>
    /// What an empty row means in a file with no time column: Skip leaves it out, and Missing makes it a missing frame.
    /// By default a few stray ones are left out and many are missing frames, with a warning.
    /// </summary>
    [Parameter]
    public EmptyRows EmptyRows { get; set; }

    /// <summary>
    /// Keeps only the traces and frames that were chosen in ebFRET, tMAVEN, DeepFRET or Papylio, where the file records that choice.
    /// Without it everything is read, with a warning.
    /// </summary>
    [Parameter]
    public SwitchParameter UseSelection { get; set; }

    /// <summary>
    /// The arrays to read in an HDF5, NetCDF-4 or MAT file, such as 'Force HF/Force 1x', or the sheets of a workbook.
    /// Wildcards are allowed. A name that is not there gives an error that lists the names.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[] Dataset { get; set; } = [];

    /// <summary>Each row of the table is a series, and each column a frame. By default the values tell; -Transpose:$false says that rows are frames.</summary>
    [Parameter]
    public SwitchParameter Transpose { get; set; }

    /// <summary>
    /// Whether the donor's and the acceptor's lasers take turns row by row. By default the intensities tell.
    /// Two alternating rows make one frame, so its time is twice the -FrameTime or the step of the file.
    /// </summary>
    [Parameter]
    public Excitation Excitation { get; set; }

    /// <summary>
    /// A value of the signal that marks a missing frame, such as 0 or -9999. By default it is the exact 0 that some programs
    /// write for FRET in dark frames. Give None to keep every value.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? MissingValue { get; set; }

    private protected ImportOptions ImportOptions() => new()
    {
        FrameTime = TimeTrace.CheckFrameTime(FrameTime),
        TimeUnit = TimeUnit,
        Format = Format,
        Condition = Condition,
        Replicate = Replicate,
        Variables = VariableTable.Read(Variable),
        TimeColumn = TimeColumn,
        TraceColumn = TraceColumn,
        SignalColumns = SignalColumn,
        DonorColumn = DonorColumn,
        AcceptorColumn = AcceptorColumn,
        DirectAcceptorColumn = DirectAcceptorColumn,
        IdealizedColumn = IdealizedColumn,
        Delimiter = Delimiter,
        DecimalSeparator = DecimalSeparator?[0],
        EmptyRows = EmptyRows,
        UseSelection = UseSelection,
        Datasets = Dataset,
        Transpose = IsBound(nameof(Transpose)) ? Transpose.IsPresent : null,
        Excitation = Excitation,
        MissingValue = DarkFrames.ParseMissingValue(MissingValue),
    };

    // Under another name for heirs, since one of them has a parameter -End.
    private protected sealed override void End()
    {
        try
        {
            Finish();
        }
        catch (VbDcmmException)
        {
            errors.Flush();
            throw;
        }

        errors.Flush();
    }

    /// <summary>Like faults are summed where they would be shown. A user who asked to stop at one, or to see none, gets each as it comes.</summary>
    private protected new void Report(Exception fault, string subject)
    {
        object? action = MyInvocation.BoundParameters.GetValueOrDefault("ErrorAction") ?? GetVariableValue("ErrorActionPreference");
        if (fault is VbDcmmException ours && $"{action}" == nameof(ActionPreference.Continue))
        {
            Inputs.HadError |= !ours.WasSaved;
            errors.Add(ours);
        }
        else
        {
            base.Report(fault, subject);
        }
    }

    private protected new void WriteTraces(FileTraces read)
    {
        foreach (VbDcmmException fault in read.Faults)
        {
            Inputs.Add(fault.ErrorId == TraceReader.UnknownFormat ? null : fault.Subject);
            Report(fault, fault.Subject);
        }

        if (read.Traces.Count > 0)
        {
            errors.WriteNew();
        }

        base.WriteTraces(read with { Faults = [] });
    }

    /// <summary>Runs after the last input.</summary>
    private protected abstract void Finish();

    /// <summary>Delivers what is still in flight.</summary>
    private protected void AwaitJobs() => base.End();

    /// <summary>PowerShell has already put a list into the -ErrorVariable, and adds to it only what it shows.</summary>
    private void Keep(ErrorRecord record)
    {
        WriteVerbose(record.Exception.Message);
        if (MyInvocation.BoundParameters.GetValueOrDefault("ErrorVariable") is string name && GetVariableValue(name.TrimStart('+')) is IList kept)
        {
            kept.Add(record);
        }
    }
}

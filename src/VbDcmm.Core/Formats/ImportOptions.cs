using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>What the user knows about the files. Each setting overrules what would be told from the content.</summary>
internal sealed record ImportOptions
{
    public double? FrameTime { get; init; }

    public TimeUnit TimeUnit { get; init; }

    public TraceFormat Format { get; init; }

    public string? Condition { get; init; }

    public string? Replicate { get; init; }

    public VariableSet Variables { get; init; } = VariableSet.Empty;

    /// <summary>A column is a name or a number from 1. Here, "0" means that there is none.</summary>
    public string? TimeColumn { get; init; }

    public string? TraceColumn { get; init; }

    /// <summary>Each gives a trace.</summary>
    public IReadOnlyList<string> SignalColumns { get; init; } = [];

    public string? DonorColumn { get; init; }

    public string? AcceptorColumn { get; init; }

    public string? DirectAcceptorColumn { get; init; }

    public string? IdealizedColumn { get; init; }

    /// <summary>A blank stands for any run of white space.</summary>
    public char? Delimiter { get; init; }

    public char? DecimalSeparator { get; init; }

    public EmptyRows EmptyRows { get; init; }

    /// <summary>Whether to apply the crops and exclusions that a file stores.</summary>
    public bool UseSelection { get; init; }

    /// <summary>The arrays to read in an HDF5, NetCDF-4 or MAT file, or the sheets of a workbook.</summary>
    public IReadOnlyList<string> Datasets { get; init; } = [];

    /// <summary>Whether each row is a series; null to tell it from the values.</summary>
    public bool? Transpose { get; init; }

    public Excitation Excitation { get; init; }

    /// <summary>The value that marks a missing frame: NaN for none, and null for the zeros of dark frames.</summary>
    public double? MissingValue { get; init; }

    /// <summary>The part of each sweep of an Axon file to read: a letter, or a number from 1.</summary>
    public string? Epoch { get; init; }

    public bool ChoosesSignal => SignalColumns.Count > 0 || DonorColumn is not null || AcceptorColumn is not null;
}

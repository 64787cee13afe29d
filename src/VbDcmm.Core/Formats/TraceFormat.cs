namespace VbDcmm.Formats;

/// <summary>The layout of a file of traces.</summary>
public enum TraceFormat
{
    /// <summary>Tell it from the content.</summary>
    Auto,

    /// <summary>The signal alone, one frame a line.</summary>
    OneColumn,

    /// <summary>HaMMy's input: time, donor, acceptor.</summary>
    Hammy,

    /// <summary>HaMMy's output: frame, donor, acceptor, FRET, idealised FRET.</summary>
    HammyPath,

    /// <summary>Traces one below another, as in ebFRET: trace number, donor, acceptor.</summary>
    Stacked,

    /// <summary>Traces side by side, as in vbFRET: donor 1, acceptor 1, donor 2, and so on.</summary>
    ColumnPairs,

    /// <summary>One column of signal for each molecule, perhaps after a time column.</summary>
    SignalColumns,

    /// <summary>A table whose header names its columns.</summary>
    Table,

    /// <summary>The binary .traces files of the Ha lab.</summary>
    HaTraces,

    /// <summary>SPARTAN's .traces and .rawtraces files.</summary>
    Spartan,

    /// <summary>The tables of the kinSoft challenge.</summary>
    KinSoft,

    /// <summary>MASH-FRET's exported traces.</summary>
    MashFret,

    /// <summary>DeepFRET's exported traces.</summary>
    DeepFret,

    /// <summary>iSMS's exported traces.</summary>
    Isms,

    /// <summary>QuB's lists of dwells, which are already idealised.</summary>
    Dwt,

    /// <summary>OpenFRET's JSON.</summary>
    OpenFret,

    /// <summary>A single-molecule dataset (SMD), in JSON or a MAT-file.</summary>
    Smd,

    /// <summary>tMAVEN's HDF5 files.</summary>
    TMaven,

    /// <summary>The MAT-files of vbFRET and ebFRET.</summary>
    Matlab,

    /// <summary>Axon's binary files, versions 1 and 2.</summary>
    Abf,

    /// <summary>Axon's text files.</summary>
    Atf,

    /// <summary>LabVIEW's measurement files in text.</summary>
    LabView,

    /// <summary>TrackMate's table of spots.</summary>
    TrackMate,

    /// <summary>Named arrays in an HDF5, NetCDF-4 or MAT file, such as Bluelake's.</summary>
    Dataset,

    /// <summary>The idealised single-channel records of SCAN, laid on frames.</summary>
    Scn,

    /// <summary>Papylio's NetCDF-4 files.</summary>
    Papylio,
}

namespace VbDcmm.Formats;

/// <summary>A format that traces can be written in.</summary>
public enum ExportFormat
{
    /// <summary>Tell it from the extension: .csv, .dat, .json, .json.zip or .dwt.</summary>
    Auto,

    /// <summary>One table, with a row for each frame of each trace.</summary>
    Csv,

    /// <summary>HaMMy's input: a file of time, donor and acceptor for each trace.</summary>
    Hammy,

    /// <summary>OpenFRET's JSON, zipped if the name ends in .zip.</summary>
    OpenFret,

    /// <summary>QuB's list of dwells, of each trace's level path.</summary>
    Dwt,
}

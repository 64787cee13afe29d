namespace VbDcmm.Traces;

/// <summary>A file, trace or setting that cannot be used. The message names it, the cause and the remedy.</summary>
public sealed class VbDcmmException : Exception
{
    internal VbDcmmException(string errorId, string subject, string cause, string remedy, long? line = null, Exception? inner = null)
        : base(line is null ? $"{subject}: {cause} {remedy}" : FormattableString.Invariant($"{subject}, line {line}: {cause} {remedy}"), inner)
    {
        ErrorId = errorId;
        Subject = subject;
        Cause = cause;
        Remedy = remedy;
        Line = line;
    }

    /// <summary>A stable name for this kind of fault, for scripts to test.</summary>
    public string ErrorId { get; }

    /// <summary>The file, trace or parameter at fault.</summary>
    public string Subject { get; }

    /// <summary>What is wrong, as a sentence.</summary>
    public string Cause { get; }

    /// <summary>What to do about it, as a sentence.</summary>
    public string Remedy { get; }

    /// <summary>Whether it is an earlier run's, loaded with that run's results.</summary>
    internal bool WasSaved { get; set; }

    /// <summary>The line of the file, counted from 1, where there is one.</summary>
    public long? Line { get; }

    /// <summary>Gives any exception an id, a subject and a remedy, so that a batch can list it and go on.</summary>
    internal static VbDcmmException From(Exception fault, string subject) => fault switch
    {
        VbDcmmException ours => ours,
        IOException or UnauthorizedAccessException => new(
            "FileAccess", subject, fault.Message, "Check that the file exists, that you may use it, and that the disk has room.", inner: fault),
        _ => new("InternalError", subject, $"VbDcmm failed unexpectedly ({fault.Message}).", "Please report this, with the input.", inner: fault),
    };
}

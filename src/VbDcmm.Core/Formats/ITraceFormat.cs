namespace VbDcmm.Formats;

/// <summary>One layout of file. <see cref="TraceReader"/> lists them, and asks each in turn.</summary>
internal interface ITraceFormat
{
    TraceFormat Format { get; }

    /// <summary>Whether the content is of this format. Where it allows a second reading, <see cref="Read"/> says so.</summary>
    bool Recognizes(TraceContent content);

    /// <summary>Also called, unrecognised, when the user names this format: it must check what it relies on.</summary>
    IEnumerable<RawTrace> Read(TraceContent content);
}

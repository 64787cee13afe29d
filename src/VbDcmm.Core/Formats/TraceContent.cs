using System.Text;
using VbDcmm.Formats.Delimited;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>What a format may look at: the first bytes, a stream of them all, lines of text, or a table of numbers.</summary>
internal sealed class TraceContent
{
    private const int HeadLength = 8192;

    private readonly Func<Stream> open;
    private readonly byte[] head = new byte[HeadLength];
    private readonly int headLength;
    private NumberTable? table;

    public TraceContent(string source, Func<Stream> open, ImportOptions options, CancellationToken cancellation)
    {
        (Source, this.open, Options, Cancellation) = (source, open, options, cancellation);
        using Stream stream = open();
        Length = stream.Length;
        headLength = stream.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false);
        Encoding = TextEncoding.Detect(Head);
    }

    /// <summary>The file's path: the subject of errors.</summary>
    public string Source { get; }

    public ImportOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public long Length { get; }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

    /// <summary>Null if the content is not text.</summary>
    public Encoding? Encoding { get; }

    /// <summary>Doubts about the whole file. Each of its traces gets them.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The text as a table, parsed once for all formats. Throws if it is no table, so other formats are asked first.</summary>
    public NumberTable Table => table ??= TableParser.Parse(this);

    public Stream Open() => open();

    public LineReader OpenLines() => new(
        new StreamReader(open(), Encoding ?? throw Unknown("It is not text, nor a binary format that can be read."), true, HeadLength), Source, Cancellation);

    public VbDcmmException Fault(string id, string cause, string remedy, long? line = null) => new(id, Source, cause, remedy, line);

    /// <summary>The fault of a file that is of a known format, but breaks its rules.</summary>
    public VbDcmmException Damaged(string cause, long? line = null) => Options.Format == TraceFormat.Auto
        ? Fault("DamagedFile", cause, "Check that the file is whole, or export it again.", line)
        : Fault("FormatMismatch", cause, "Check that the file is whole, or give another -Format, or none.", line);

    /// <summary>The fault of a file that may not be meant as a trace at all.</summary>
    public VbDcmmException Unknown(string cause) => Fault(
        TraceReader.UnknownFormat, cause, "If it holds traces, give -Format, or -SignalColumn, or -DonorColumn and -AcceptorColumn.");
}

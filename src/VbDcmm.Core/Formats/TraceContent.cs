using System.Text;
using VbDcmm.Formats.Containers;
using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Trees;
using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>What a format may look at: the first bytes, a stream of them all, lines of text, a table of numbers, or a tree of values.</summary>
internal sealed class TraceContent : IDisposable
{
    private const int HeadLength = 8192;

    private readonly Func<Stream> open;
    private readonly byte[] head = new byte[HeadLength];
    private readonly int headLength;
    private readonly Stack<IDisposable> owned = [];
    private NumberTable? table;
    private Node? tree;

    public TraceContent(string source, Func<Stream> open, ImportOptions options, CancellationToken cancellation)
    {
        // Each stream is owned, because one that a fault left open would keep the file locked.
        (Source, this.open, Options, Cancellation) = (source, () => Own(open()), options, cancellation);
        using Stream stream = open();
        Length = stream.Length;
        headLength = stream.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false);
        Encoding = TextEncoding.Detect(Head);
        HeadText = Encoding?.GetString(Head[..Math.Min(headLength, 4096)]).TrimStart('\ufeff') ?? "";
    }

    /// <summary>The file's path: the subject of errors.</summary>
    public string Source { get; }

    public ImportOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public long Length { get; }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

    /// <summary>Null if the content is not text.</summary>
    public Encoding? Encoding { get; }

    /// <summary>How the text starts; empty if the content is not text.</summary>
    public string HeadText { get; }

    public string FirstLine => HeadText.AsSpan().IndexOfAny('\r', '\n') is >= 0 and var end ? HeadText[..end] : HeadText;

    public bool IsMatlab => Encoding is null && Head.StartsWith("MATLAB "u8);

    /// <summary>Whether another's parser has the content, so that any exception may come of its being damaged.</summary>
    public bool UsesLibrary { get; set; }

    /// <summary>The values of a JSON, MATLAB or HDF5 file; null for any other.</summary>
    public Node? Tree => tree ??= OpenTree();

    /// <summary>Whether it may be a table, which <see cref="Table"/> then settles.</summary>
    public bool MayBeTable => table is not null || (Encoding is not null && Tree is null);

    /// <summary>The file that this content was found in.</summary>
    public TraceContent? Outer { get; private init; }

    /// <summary>Doubts about the whole file. Each of its traces gets them.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The text as a table, parsed once for all formats. Throws if it is no table, so other formats are asked first.</summary>
    public NumberTable Table => table ??= TableParser.Parse(this);

    public Stream Open() => open();

    public ReadOnlyMemory<byte> ReadAll()
    {
        var bytes = new byte[Length <= ReadLimits.Bytes ? Length : throw ReadLimits.Exceeded(Source, "bytes", ReadLimits.Bytes)];
        using Stream stream = open();
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Content that was found inside this.</summary>
    public TraceContent With(ReadOnlyMemory<byte> bytes, ImportOptions? options = null) =>
        new(Source, () => Unpacker.StreamOf(bytes), options ?? Options, Cancellation) { Outer = this };

    /// <summary>A table that was found inside this. A format that names the outer file says nothing of the table's layout.</summary>
    public TraceContent WithTable(NumberTable numbers, ImportOptions options)
    {
        TraceContent inner = With(default, options.Format is TraceFormat.Matlab or TraceFormat.Dataset ? options with { Format = TraceFormat.Auto } : options);
        inner.table = numbers;
        return inner;
    }

    /// <summary>The table that some lines of this text make. Those that are mapped to null become comments, so that lines keep their numbers.</summary>
    public TraceContent WithLines(Func<string, string?> map)
    {
        using var bytes = new MemoryStream();
        using (var writer = new StreamWriter(bytes, leaveOpen: true))
        {
            using LineReader reader = Length <= ReadLimits.Bytes / 2 ? OpenLines() : throw ReadLimits.Exceeded(Source, "bytes", ReadLimits.Bytes / 2);
            while (reader.TryRead(out ReadOnlySpan<char> line))
            {
                writer.Write(map(line.ToString()) ?? "#");
                writer.Write(reader.Ended ? "\n" : "");
            }
        }

        return With(bytes.GetBuffer().AsMemory(0, (int)bytes.Length), Options with { Transpose = false });
    }

    /// <summary>Keeps a resource open until the content is disposed of.</summary>
    public T Own<T>(T resource) where T : IDisposable
    {
        owned.Push(resource);
        return resource;
    }

    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }
    }

    public LineReader OpenLines()
    {
        Encoding encoding = Encoding ?? throw Fault(
            TraceReader.UnknownFormat, "It is not text, nor a binary format that can be read.", "If it holds traces, save them as a table in UTF-8 text.");
        return new(new StreamReader(open(), encoding, detectEncodingFromByteOrderMarks: true, HeadLength), Source, Cancellation);
    }

    public VbDcmmException Fault(string id, string cause, string remedy, long? line = null) => new(id, Source, cause, remedy, line);

    /// <summary>The fault of a file that is of a known format, but breaks its rules.</summary>
    public VbDcmmException Damaged(string cause, long? line = null) => Options.Format == TraceFormat.Auto
        ? Fault("DamagedFile", cause, "Check that the file is whole, or export it again.", line)
        : Fault("FormatMismatch", cause, "Check that the file is whole, or give another -Format, or none.", line);

    /// <summary>The fault of a file that may not be meant as a trace at all.</summary>
    public VbDcmmException Unknown(string cause) => Fault(
        TraceReader.UnknownFormat, cause, "If it holds traces, give -Format, or -SignalColumn, or -DonorColumn and -AcceptorColumn.");

    private Node? OpenTree()
    {
        ReadOnlySpan<char> text = HeadText.AsSpan().TrimStart();
        while (text is ['/', '/', ..] && text.IndexOf('\n') is > 0 and var end)
        {
            text = text[end..].TrimStart();
        }

        bool isJson = text is ['{', .. var rest] && rest.TrimStart() is ['"' or '}' or '/', ..];
        bool isHdf5 = Head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..] || (IsMatlab && headLength > 128 && Head[124..] is [0, 2, ..]);
        UsesLibrary |= isJson || isHdf5;
        return isJson ? JsonTree.Open(this) : isHdf5 ? Hdf5Node.Open(this) : IsMatlab ? MatNode.Open(this) : null;
    }
}

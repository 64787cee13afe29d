using System.Text.RegularExpressions;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Writers;

/// <summary>
/// HaMMy's input: a file of time, donor and acceptor for each trace. They go into a folder; or, given a file such as out.dat,
/// into that if there is one trace, and otherwise beside it as out_name.dat.
/// </summary>
internal sealed partial class HammyWriter(string path, bool overwrite, CancellationToken cancellation) : TraceWriter(cancellation)
{
    private const int LongestName = 60;
    private const double NominalTotal = 1000;

    private readonly DistinctNames names = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<AtomicFile> written = [];
    private readonly bool intoFolder = IsFolder(path);
    private readonly ExportList exported = new(IsFolder(path) ? path : Path.GetDirectoryName(path)!);
    private readonly MissingFolders made = new(IsFolder(path) ? path : Path.GetDirectoryName(path));
    private TimeTrace? first;
    private int count, redivided;
    private bool losesUnit;

    public static bool IsFolder(string path) => Directory.Exists(path) || !Path.HasExtension(path);

    public override void Add(TimeTrace trace)
    {
        RequireFrames(trace);

        // The first trace waits, as its file's name depends on whether another comes.
        if (++count == 1 && !intoFolder)
        {
            first = trace;
            return;
        }

        (TimeTrace? waiting, first) = (first, null);
        try
        {
            if (waiting is not null)
            {
                Write(waiting, PathOf(waiting));
            }
        }
        finally
        {
            Write(trace, PathOf(trace));
        }
    }

    public override IReadOnlyList<string> Commit()
    {
        if (first is not null)
        {
            Write(first, path);
        }

        // Not before now, because one trace's file may be where a later trace came from.
        AtomicFile.CommitTogether(written);
        string[] paths = [.. written.Select(file => file.Path)];
        exported.Add(paths);
        if (redivided > 0)
        {
            Warnings.Add(Invariant(
                $"In {redivided} trace(s) the signal is not acceptor / (donor + acceptor), so their sum was divided anew to give the signal."));
        }

        if (losesUnit)
        {
            Warnings.Add("HaMMy's files state no unit, so a frame time of whole seconds will need -TimeUnit Seconds on import.");
        }

        return paths;
    }

    public override void Dispose()
    {
        written.ForEach(file => file.Dispose());
        made.RemoveIfEmpty();
    }

    /// <summary>A name is the user's text, so only its plain characters reach the file system.</summary>
    private string PathOf(TimeTrace trace)
    {
        string name = Unsafe().Replace(trace.Name, "_");
        name = name.Length > LongestName ? name[^LongestName..] : name;
        name = names.Take(Reserved().IsMatch(name) ? $"_{name}" : name);
        return intoFolder ? Path.Combine(path, $"{name}.dat") : $"{Path.ChangeExtension(path, null)}_{name}{Path.GetExtension(path)}";
    }

    private void Write(TimeTrace trace, string target)
    {
        bool unchanged = File.Exists(target) && HoldsTheSame(target, trace);
        var file = new AtomicFile(target, overwrite, target == path ? null : old => unchanged || exported.Holds(old));
        written.Add(file);
        using (var text = new StreamWriter(file.Stream, leaveOpen: true) { NewLine = "\n" })
        {
            foreach (string line in Lines(trace))
            {
                text.WriteLine(line);
            }
        }

        file.Seal();
        redivided += Enumerable.Range(0, trace.FrameCount).Any(t => Light(trace, t).Redivided) ? 1 : 0;
        losesUnit |= trace.FrameTime % 1 == 0;
    }

    /// <summary>Nothing is lost if a file is replaced by the same numbers, whoever wrote it.</summary>
    private bool HoldsTheSame(string file, TimeTrace trace)
    {
        WriteLock.RequireUnlocked(file);
        return new FileInfo(file).Length > 0 && File.ReadLines(file).SequenceEqual(Lines(trace));
    }

    private IEnumerable<string> Lines(TimeTrace trace)
    {
        for (int t = 0; t < trace.FrameCount; t++)
        {
            Cancellation.ThrowIfCancellationRequested();
            string time = Time(trace.FirstFrame + t, trace.FrameTime ?? 1);
            (double donor, double acceptor, _) = Light(trace, t);
            yield return Invariant($"{time}\t{donor}\t{acceptor}");
        }
    }

    /// <summary>The intensities from which HaMMy will work out the frame's signal.</summary>
    private static (double Donor, double Acceptor, bool Redivided) Light(TimeTrace trace, int t)
    {
        (double signal, double donor, double acceptor) = (trace.Signal[t], trace.Donor?[t] ?? double.NaN, trace.Acceptor?[t] ?? double.NaN);
        double total = donor + acceptor;
        if (double.IsNaN(signal))
        {
            // HaMMy cannot read NaN, and a frame with no light reads back as missing.
            return total == 0 ? (donor, acceptor, false) : (0, 0, false);
        }

        double divided = total is 0 or double.NaN ? NominalTotal : total;
        return acceptor / total == signal ? (donor, acceptor, false) : (divided - (divided * signal), divided * signal, !double.IsNaN(total));
    }

    [GeneratedRegex(@"[^\p{L}\p{M}\p{N} _.()+=-]")]
    private static partial Regex Unsafe();

    /// <summary>Names that would be hidden, or be a device on Windows.</summary>
    [GeneratedRegex(@"^(?:[. -]|$|(?:con|prn|aux|nul|com.|lpt.) *(?:\.|$))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Reserved();
}

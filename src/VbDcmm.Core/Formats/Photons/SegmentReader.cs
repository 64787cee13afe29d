using VbDcmm.Formats.Trees;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>
/// The Chung lab's segments of immobilised molecules, in two MATLAB files. In trj_X.mat a row is a photon, with its time in 100 ns in the
/// second column and its detector in the fourth. index_X.mat has 0, and then the row at which each segment ends.
/// </summary>
internal sealed class SegmentReader(PhotonSource source)
{
    private const string PhotonPrefix = "trj_", IndexPrefix = "index_";
    private const int TimeColumn = 1, DetectorColumn = 3;

    private static readonly PhotonSetup Setup = new() { TickTime = 1e-7, Donors = [4], Acceptors = [1, 3] };

    public static ReadOnlySpan<byte> Signature => "MATLAB"u8;

    public static bool HasName(string path) => Path.GetFileName(path).StartsWith(PhotonPrefix, StringComparison.Ordinal);

    public static string IndexOf(string path) => Path.Combine(Path.GetDirectoryName(path) ?? "", IndexPrefix + Path.GetFileName(path)[PhotonPrefix.Length..]);

    public List<PhotonStream> Read()
    {
        (double[] table, int[] shape) = Variable(source.Path, "burstbint3r");
        string index = IndexOf(source.Path);
        double[] ends = File.Exists(index) ? Variable(index, "cumindex").Values : throw new VbDcmmException(
            "NoSegmentIndex", source.Path, $"It does not say where its molecules end, and {Path.GetFileName(index)} is not beside it.", "Copy that file too.");
        int rows = shape is [> DetectorColumn, int length] ? length : throw source.Damaged("Its photons do not have four columns.");
        if (ends is not [0, .., var last] || last != rows || !ends.All(double.IsInteger) || ends.Zip(ends.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw source.Damaged(Invariant($"The ends in {Path.GetFileName(index)} do not rise from 0 to its {rows} photons."));
        }

        var photons = new PhotonCollector(source, Setup, rows);
        for (int row = 0, segment = 1; row < rows; row++)
        {
            (double time, double detector) = (table[(TimeColumn * rows) + row], table[(DetectorColumn * rows) + row]);
            bool isPhoton = Math.Abs(time) < 1L << 61 && double.IsInteger(detector);
            photons.Add(isPhoton ? (long)Math.Round(time) : throw source.Damaged(Invariant($"Row {row + 1} has no time or no detector.")), (long)detector);
            if (row + 1 == ends[segment])
            {
                photons.EndBurst();
                segment++;
            }
        }

        return photons.Finish(source.Name, []);
    }

    /// <summary>The numbers, column by column, of the variable whose name starts so.</summary>
    private (double[] Values, int[] Shape) Variable(string path, string prefix)
    {
        using var content = new TraceContent(path, () => File.OpenRead(path), new(), source.Cancellation);
        Node file = MatNode.Open(content);
        Node? array = file.Fields.FirstOrDefault(name => name.StartsWith(prefix, StringComparison.Ordinal)) is { } found ? file[found] : null;
        return array?.Flat() is { } values ? (values, array.Shape) : throw source.Unknown($"{Path.GetFileName(path)} has no array called {prefix}.");
    }
}

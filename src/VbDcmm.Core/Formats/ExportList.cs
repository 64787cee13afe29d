using System.IO.Hashing;

namespace VbDcmm.Formats;

/// <summary>
/// A hidden file with the checksums of what we exported into a folder, for a format that holds only numbers and so cannot say who wrote it.
/// A file that was changed since then counts as the user's.
/// </summary>
internal sealed class ExportList(string folder)
{
    private readonly string path = Path.Combine(folder, $"{AtomicFile.HiddenPrefix}exports");
    private HashSet<string>? checksums;

    private HashSet<string> Checksums => checksums ??= File.Exists(path) ? [.. File.ReadLines(path)] : [];

    public bool Holds(string file) => Checksums.Count > 0 && Checksums.Contains(Checksum(file));

    public void Add(IEnumerable<string> files)
    {
        string[] added = [.. files.Select(Checksum).Where(Checksums.Add)];
        File.AppendAllLines(path, added);
        if (OperatingSystem.IsWindows())
        {
            File.SetAttributes(path, FileAttributes.Hidden);
        }
    }

    private static string Checksum(string file)
    {
        var hash = new XxHash128();
        using var bytes = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        hash.Append(bytes);
        return Convert.ToHexString(hash.GetCurrentHash());
    }
}

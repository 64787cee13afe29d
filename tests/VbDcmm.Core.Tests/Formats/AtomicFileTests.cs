using VbDcmm.Formats;

namespace VbDcmm.Tests.Formats;

public sealed class AtomicFileTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void A_move_that_fails_brings_all_the_old_files_back()
    {
        (string a, string b, string obsolete, string fresh) = (Write("a"), Write("b"), Write("obsolete"), Write("fresh"));
        Assert.Throws<FileNotFoundException>(() => AtomicFile.MoveTogether([(fresh, a), (Path.Combine(folder, "absent"), b)], [obsolete]));
        Assert.Equal(4, Directory.GetFiles(folder).Length);
        Assert.All(Directory.GetFiles(folder), file => Assert.Equal(Path.GetFileName(file), File.ReadAllText(file)));
    }

    [Fact]
    public void Another_letter_case_is_the_same_input_only_where_the_disk_shows_the_same_file()
    {
        // Written second, so that it is the same file on a disk that ignores case, and otherwise made to look so.
        (string lower, string upper) = (Write("raw"), Write("RAW"));
        File.SetLastWriteTimeUtc(lower, DateTime.UnixEpoch);
        File.SetLastWriteTimeUtc(upper, DateTime.UnixEpoch);
        using var inputs = new InputFiles();
        inputs.Add(lower);
        Assert.True(InputFiles.Include(upper));

        File.AppendAllText(upper, "more");
        Assert.Equal(Directory.GetFiles(folder).Length == 1, InputFiles.Include(upper));
    }

    private string Write(string name)
    {
        string path = Path.Combine(folder, name);
        File.WriteAllText(path, name);
        return path;
    }
}

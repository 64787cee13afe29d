using System.Text;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>A temporary folder of files to read.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("vbdcmm-").FullName;

    public static IReadOnlyList<TimeTrace> Read(string text, ImportOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static IReadOnlyList<TimeTrace> Read(byte[] bytes, ImportOptions options = null)
    {
        FileTraces read = TraceReader.ReadBytes(bytes, "t", options ?? new());
        return read.Faults.Count > 0 ? throw read.Faults[0] : read.Traces;
    }

    public static TimeTrace ReadOne(string text, ImportOptions options = null) => Assert.Single(Read(text, options));

    public static VbDcmmException Refusal(string text, ImportOptions options = null) => Assert.Throws<VbDcmmException>(() => Read(text, options));

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        string path = Path.Combine(Root, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

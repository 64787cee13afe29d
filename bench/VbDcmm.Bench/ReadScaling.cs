using System.Diagnostics;
using System.Globalization;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>CPU time and memory for each frame, which stay level if both grow linearly: with the files of a folder, and with the columns of a table.</summary>
internal sealed class ReadScaling : IBenchmark
{
    private const int Rows = 1000;

    public void Run(Workloads work)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("vbdcmm-");
        try
        {
            string folder = Path.Combine(scratch.FullName, "copies"), table = Path.Combine(scratch.FullName, "wide.csv");
            for (int copies = 1; copies <= 10; copies++)
            {
                string copy = Directory.CreateDirectory(Path.Combine(folder, $"{copies}")).FullName;
                foreach ((TimeTrace trace, int i) in work.Hdna.Select((trace, i) => (trace, i)))
                {
                    File.Copy(trace.Source!, Path.Combine(copy, $"{i}.dat"));
                }

                if (copies is 1 or 3 or 10)
                {
                    Measure($"H-DNA x {copies}", folder, rounds: 30 / copies);
                }
            }

            var random = new Random(1);
            foreach (int columns in (int[])[500, 1500, 5000])
            {
                string Row(Func<int, string> cell) => string.Join(',', Enumerable.Range(1, columns).Select(cell));
                File.WriteAllLines(table, Enumerable.Range(0, Rows)
                    .Select(_ => Row(_ => random.NextDouble().ToString("F4", CultureInfo.InvariantCulture))).Prepend(Row(c => $"FRET {c}")));
                Measure($"One table of {columns} columns", table, rounds: 5);
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static void Measure(string what, string path, int rounds)
    {
        TimeTrace[] Read() => [.. TraceFiles.List([new(path)], recurse: true).SelectMany(file => TraceReader.Read(file, new()).Traces)];
        double seconds = Enumerable.Range(0, rounds).Min(_ =>
        {
            TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
            Read();
            return (Process.GetCurrentProcess().TotalProcessorTime - start).TotalSeconds;
        });
        long held = GC.GetTotalMemory(forceFullCollection: true), allocated = GC.GetAllocatedBytesForCurrentThread();
        TimeTrace[] traces = Read();
        (allocated, held) = (GC.GetAllocatedBytesForCurrentThread() - allocated, GC.GetTotalMemory(forceFullCollection: true) - held);
        double frames = traces.Sum(trace => trace.FrameCount);
        Console.WriteLine(
            $"  {what,-28} {frames,9:F0} frames {seconds,6:F2} s; a frame: {1e9 * seconds / frames,4:F0} ns, {allocated / frames,4:F0} bytes allocated, "
            + $"{held / frames,3:F0} kept");
    }
}

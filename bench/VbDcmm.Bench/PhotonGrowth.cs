using System.Diagnostics;
using System.Text;
using VbDcmm.Cleaning.Photons;
using VbDcmm.Fitting;
using VbDcmm.Formats.Photons;
using VbDcmm.Instruments.Photons;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>CPU time and memory for each photon, which stay level if both grow linearly.</summary>
internal sealed class PhotonGrowth : IBenchmark
{
    private static readonly TraceModel Molecule = TraceModel.FromRates([0.2, 0.8], [1000, 1000], [0]);

    public void Run(Workloads work)
    {
        PhotonStream part = new PhotonSimulator(Molecule, new(2e5, 200) { BurstTime = 1e-3, BackgroundRate = 1500 }).Simulate(seed: 1);
        string path = Path.GetTempFileName();
        try
        {
            foreach (int count in (int[])[1_000_000, 10_000_000, 100_000_000])
            {
                WritePtu(path, part, count);
                PhotonStream read = Measure("PTU read", count, () => PhotonFiles.Read(new(path, "made"), new()).Streams[0]);
                Measure("Bursts found", count, () => BurstSearch.Run(read, new()));
            }
        }
        finally
        {
            File.Delete(path);
        }

        foreach (int count in (int[])[100_000, 1_000_000, 10_000_000])
        {
            PhotonStream whole = new PhotonSimulator(Molecule, new(1e5, count / 1e5) { BackgroundRate = 1000 }).Simulate(seed: 1);
            PhotonStream[] bursts =
                [.. Enumerable.Range(0, whole.PhotonCount / 100).Select(burst => whole.Slice((100 * burst)..(100 * (burst + 1))))];
            Measure("Two levels, bursts of 100", count, () => FitTwoLevels(bursts));
            Measure("Two levels, one molecule", count, () => FitTwoLevels([whole]));
        }
    }

    private static Fit FitTwoLevels(PhotonStream[] molecules) =>
        new PhotonLevels(molecules, new(1), maxPasses: 300).With(2);

    private static T Measure<T>(string what, int photons, Func<T> job)
    {
        long held = GC.GetTotalMemory(forceFullCollection: true);
        TimeSpan start = Process.GetCurrentProcess().TotalProcessorTime;
        T result = job();
        double seconds = (Process.GetCurrentProcess().TotalProcessorTime - start).TotalSeconds;
        double kept = GC.GetTotalMemory(forceFullCollection: true) - held;
        Console.WriteLine(
            $"  {what,-28} {photons,11:N0} photons {seconds,6:F2} s; a photon: {1e9 * seconds / photons,5:F0} ns, {kept / photons,4:F1} bytes kept; "
            + $"peak {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
        return result;
    }

    /// <summary>A HydraHarp's T2 file of one recording again and again, with an overflow record wherever the clock wraps.</summary>
    private static void WritePtu(string path, PhotonStream part, int count)
    {
        const int WrapBits = 25;
        using var writer = new BinaryWriter(File.Create(path));
        void Tag(string name, uint kind, long value)
        {
            writer.Write(Encoding.ASCII.GetBytes(name.PadRight(32, '\0')));
            writer.Write(-1);
            writer.Write(kind);
            writer.Write(value);
        }

        long TickOf(int photon) => (photon / part.PhotonCount * part.Ticks[^1]) + part.Ticks[photon % part.PhotonCount];
        writer.Write("PQTTTR\0\01.0.00\0\0"u8);
        Tag("TTResultFormat_TTTRRecType", 0x10000008, 0x01010204);
        Tag("TTResult_NumberOfRecords", 0x10000008, count + (TickOf(count - 1) >> WrapBits));
        Tag("MeasDesc_GlobalResolution", 0x20000008, BitConverter.DoubleToInt64Bits(Detection.TickTime));
        Tag("Header_End", 0xFFFF0008, 0);
        for (int photon = 0, wraps = 0; photon < count; photon++)
        {
            for (; wraps < TickOf(photon) >> WrapBits; wraps++)
            {
                writer.Write(0xFE00_0001);
            }

            writer.Write(((uint)part.Channels[photon % part.PhotonCount] << WrapBits) | (uint)(TickOf(photon) & ((1 << WrapBits) - 1)));
        }
    }
}

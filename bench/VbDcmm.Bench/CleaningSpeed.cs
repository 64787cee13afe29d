using VbDcmm.Analysis;
using VbDcmm.Tests.Cleaning;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>Cleaning and scoring a raw movie on one thread, and how that grows with its spots and its frames.</summary>
internal sealed class CleaningSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        TimeTrace[] movie = Movie(1000, 2000);
        Timing.Compare("1,000 traces of 2,000 frames", () => Clean(movie), "plain", () => work.Yardstick.Seconds("plain", 5, work.HdnaPaths), rounds: 3);
        foreach ((int count, int frames) in new[] { (4000, 2000), (1000, 8000), (20, 400_000) })
        {
            TimeTrace[] larger = Movie(count, frames);
            Timing.Compare($"{count:N0} traces of {frames:N0} frames", () => Clean(larger), "a quarter of the frames", () => Clean(movie), rounds: 3);
        }
    }

    private static double Clean(TimeTrace[] movie) =>
        Timing.Seconds(() => BatchCleaning.Run(movie, new() { Clean = true, MinScore = 0.2 }, threads: 1, progress: null, default));

    /// <summary>The acceptor bleaches first in about half of the spots, and a fifth of the dyes outlast the movie.</summary>
    private static TimeTrace[] Movie(int count, int frames) =>
    [
        .. Enumerable.Range(0, count).Select(i => new RawMolecule
        {
            Seed = i,
            FrameCount = frames,
            Background = [200, 150, 0],
            Leakage = 0.08,
            Gamma = 1.2,
            DonorBleach = frames * (1 + (i * 7 % 12)) / 10.0,
            AcceptorBleach = frames * (1 + (i * 5 % 11)) / 9.0,
            DonorBlinks = [(50, 55)],
        }.Record()),
    ];
}

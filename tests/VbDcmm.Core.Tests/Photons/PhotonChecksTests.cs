using VbDcmm.Checks;
using VbDcmm.Cleaning.Photons;
using VbDcmm.Instruments.Photons;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Photons;

public class PhotonChecksTests
{
    private static readonly Workers One = new(1);
    private static readonly Detection Focus = new(2e5, 60) { BurstTime = 1e-3, BackgroundRate = 1500 };

    [Fact]
    public void The_true_model_passes_every_check_with_background_and_changing_brightness() =>
        Assert.Equal(["Histogram", "Brightness", "Autocorrelation", "Scatter"],
            Checks(Bursts([2000, 2000]), 2).Where(row => row.Passed).Select(row => row.Check));

    [Fact]
    public void A_missed_level_fails_the_histogram() => Assert.Contains("Histogram", Failed(Bursts([2000, 2000]), levels: 1));

    [Fact]
    public void A_missed_state_fails_the_autocorrelation() =>
        Assert.Contains("Autocorrelation", Failed(Bursts([300, 300, 10000, 10000]), levels: 2));

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(0.5, false)]
    public void A_level_that_is_much_dimmer_fails_the_brightness(double kept, bool passes)
    {
        var random = new Random(1);
        PhotonStream whole = new PhotonSimulator(TraceModel.FromRates([0.2, 0.8], [200, 200], [0]), new(2e4, 5)).Simulate(seed: 1);
        int[] seen = [.. Enumerable.Range(0, whole.PhotonCount)
            .Where(photon => whole.TrueLevels![photon] == 1 || random.NextDouble() < kept)];
        PhotonStream dimmed = whole.WithPhotons(Array.ConvertAll(seen, photon => whole.Ticks[photon]),
            Array.ConvertAll(seen, photon => whole.Channels[photon]));
        Assert.Equal(passes, !Failed([dimmed], levels: 2).Contains("Brightness"));
    }

    private static IReadOnlyList<PhotonStream> Bursts(double[] rates) =>
        BurstSearch.Run(new PhotonSimulator(TraceModel.FromRates([0.2, 0.8], rates, [10]), Focus).Simulate(seed: 1), new()).Bursts;

    private static ModelCheck[] Checks(IReadOnlyList<PhotonStream> molecules, int levels) =>
        PhotonChecks.Run(new PhotonLevels(molecules, One, maxPasses: 300).With(levels), new("made", Resolution: 1, Timed: true));

    private static IEnumerable<string> Failed(IReadOnlyList<PhotonStream> molecules, int levels) =>
        Checks(molecules, levels).Where(row => !row.Passed).Select(row => row.Check);
}

using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Finds the <see cref="BrightnessBias"/> by a parametric bootstrap. The likelihood of the times would need the molecule's way through
/// the focus, which is not known. So the fit is simulated on the data's own times, once with each level thinned to its brightness and once
/// with all thinned alike. Both copies have the same path, and their fits differ by the bias.
/// </summary>
internal sealed class BiasCalibration
{
    /// <summary>Each copy is made of about this many photons. That gives the bias to about 1%.</summary>
    public const int CopyPhotons = 300_000;

    // The first round starts from biased values, and the second from nearly true ones.
    private const int Rounds = 2;

    // Recordings are cut into about this many pieces, within these lengths, so that errors can be found and all lanes have work.
    private const int PieceCount = 200, ShortestPiece = 200, LongestPiece = 5000;

    // Longer bins than this many photons would measure brightness no better.
    private const double LongestBin = 16;

    // Added to the jumps of both copies, so that molecules that never jump get no bias in their pace.
    private const double PriorJumps = 10;

    private const double Tolerance = 0.01;
    private const int MostPasses = 100;

    private readonly PhotonRecording[] pieces;
    private readonly ColourModel dyes;
    private readonly Workers workers;

    private BiasCalibration(PhotonRecording[] pieces, ColourModel dyes, Workers workers) => (this.pieces, this.dyes, this.workers) = (pieces, dyes, workers);

    /// <summary>A fit of one state again, with the bias allowed for; the same fit if the levels are equally bright.</summary>
    public static Fit Corrected(Fit fit, Workers workers)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        var dyes = new ColourModel(new(instrument.Colours.Set.DyeCount), instrument.LevelCount);
        var calibration = new BiasCalibration([.. LitPieces(fit, workers).Select(piece => new PhotonRecording(piece, dyes.Set))], dyes, workers);
        for (int round = 0; round < Rounds && calibration.Brightness(fit) is { } brightness; round++)
        {
            var model = new Model(fit.Model.Kinetics, instrument with { Bias = calibration.Bias(fit, brightness) });
            fit = new Climb(model, fit.Estimate, workers).Finish(Tolerance, MostPasses);
        }

        return fit;
    }

    /// <summary>Over the time, in a fit of any kinetics.</summary>
    public static double MeanBrightness(Fit fit, double[] brightness) =>
        NodeShares.Of(fit.Posterior.Pass.Chains[0], fit.Model).Shares.Zip(PhotonReading.LevelsOf(fit), (share, level) => share * brightness[level]).Sum();

    private static List<PhotonStream> LitPieces(Fit fit, Workers workers)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        PhotonPath[]? paths = instrument.Colours.Blinks ? PhotonReading.Paths(fit, new int[instrument.LevelCount], workers) : null;
        long length = Math.Clamp(instrument.Photons.Sum(photons => (long)photons.Stream.PhotonCount) / PieceCount, ShortestPiece, LongestPiece);
        List<PhotonStream> pieces = [];
        for (int index = 0; index < instrument.Photons.Length; index++)
        {
            PhotonStream stream = instrument.Photons[index].Stream;
            for (int start = 0, end = 1; start < stream.PhotonCount; end++)
            {
                bool isDark = end < stream.PhotonCount && paths?[index].Levels[end] == 0 && stream.Channels[end].IsUnderDonorLaser();
                if (isDark || end == stream.PhotonCount || end - start == length)
                {
                    pieces.AddRange(end - start > 2 ? [stream.Part(start..end)] : []);
                    start = end;
                }
            }
        }

        return pieces;
    }

    private static double[] Values(Fit fit) => fit.Posterior.Position[fit.Model.KineticCount..fit.Model.Parameters.Length];

    private static PhotonStream StreamOf(PhotonRecording piece, byte[] colours, double keptShare)
    {
        long[] ticks = piece.InOrder().Ticks;
        int[] kept = [.. Enumerable.Range(0, piece.Length).Where(photon => colours[photon] != Recolouring.Lost)];
        PhotonChannel[] channels = Array.ConvertAll(kept, photon => piece.Set.ChannelOf(colours[photon]));
        PhotonStream copy = piece.Stream.WithPhotons(Array.ConvertAll(kept, photon => ticks[photon]), channels);
        return copy with { Background = copy.Background.Times(keptShare) };
    }

    private double[]? Brightness(Fit fit)
    {
        Chain chain = fit.ChainAt(VariableSet.Empty);
        double dwell = 1 / chain.First.Zip(chain.ExitRates, (share, rate) => share * rate).Sum();
        double gap = pieces.Sum(piece => piece.Duration) / pieces.Sum(piece => (double)piece.Length);
        Matrix<double> shares = Matrix<double>.Build.DenseOfRowMajor(dyes.LevelCount, dyes.Set.Count, dyes.Shares(Values(fit)));
        return LevelBrightness.Measure(pieces, shares, Math.Clamp(dwell / 2, gap, LongestBin * gap));
    }

    private BrightnessBias Bias(Fit fit, double[] brightness)
    {
        (List<PhotonStream> even, List<PhotonStream> uneven) = Copies(fit, brightness);
        Fit FitOf(List<PhotonStream> copy) =>
            new Climb(Model.OneState(new PhotonInstrument(copy, dyes.LevelCount)), fit.Estimate, workers).Finish(Tolerance, MostPasses);
        (Fit unbiased, Fit biased) = workers.Both(() => FitOf(even), () => FitOf(uneven));
        (Chain truth, Chain seeming) = (unbiased.ChainAt(VariableSet.Empty), biased.ChainAt(VariableSet.Empty));
        double[] tilts = [.. seeming.First.Zip(truth.First, (shown, real) => shown / real)];

        // A step that is seldom taken cannot be measured by itself. So each pair of levels keeps its relaxation rate, but for one common pace.
        int n = dyes.LevelCount;
        double Factor(int from, int to) => tilts[to] * (truth.First[from] + truth.First[to]) / (seeming.First[from] + seeming.First[to]);
        double duration = unbiased.Model.Instrument.Recordings.Sum(recording => recording.Duration);
        double Jumps(Func<int, int, double> rate) =>
            PriorJumps + (duration * StateKinetics.Pairs(n).Sum(step => seeming.First[step.From] * rate(step.From, step.To)));
        double pace = Jumps((from, to) => seeming.Generator[(from * n) + to]) / Jumps((from, to) => Factor(from, to) * truth.Generator[(from * n) + to]);
        double[] FactorsFrom(int from) => [.. Enumerable.Range(0, n).Select(to => to == from ? 1 : pace * Factor(from, to))];
        return new(brightness, tilts, [.. Enumerable.Range(0, n).Select(FactorsFrom)], DoubleRows.Difference(Values(biased), Values(unbiased)));
    }

    /// <summary>Thinning leaves fewer photons, so the kinetics are slowed to keep as many in a dwell.</summary>
    private (List<PhotonStream> Even, List<PhotonStream> Uneven) Copies(Fit fit, double[] brightness)
    {
        Chain chain = fit.ChainAt(VariableSet.Empty);
        double kept = MeanBrightness(fit, brightness);
        var slowed = new Chain(Array.ConvertAll(chain.Generator, rate => kept * rate), chain.First);
        (int[] rows, double[] shares) = ([.. Enumerable.Range(0, dyes.LevelCount)], dyes.Shares(Values(fit)));
        (List<PhotonStream> even, List<PhotonStream> uneven) = ([], []);
        int count = (int)Math.Ceiling(CopyPhotons / pieces.Average(piece => piece.Length));
        for (int copy = 0; copy < count; copy++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            PhotonRecording piece = pieces[(long)copy * pieces.Length / count];
            var molecule = new Recolouring(piece, slowed, rows, shares);
            even.Add(StreamOf(piece, molecule.Draw(new(SeededRandom.DefaultSeed, copy), brightness: null, kept), kept));
            uneven.Add(StreamOf(piece, molecule.Draw(new(SeededRandom.DefaultSeed, copy), brightness, kept), kept));
        }

        return (even, uneven);
    }
}

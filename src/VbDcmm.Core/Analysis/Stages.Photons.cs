using VbDcmm.Cleaning.Photons;
using VbDcmm.Instruments;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>
    /// With fewer bursts of both dyes than this a sample has none to speak of, and its other bursts show what it holds instead.
    /// </summary>
    public const int FewestWithBothDyes = 10;

    public static bool HoldsPhotons(object input) => input is PhotonStream or PhotonFit or EnsembleFit { Bursts.Count: > 0 };

    public static PhotonStream Photons(object input) => (input as PhotonFit)?.Stream ?? input as PhotonStream ?? throw new VbDcmmException(
        "WrongInput",
        input is string or FileSystemInfo ? $"{input}" : NameOf(input),
        $"It is a {input.GetType().Name}, not a stream of photons.",
        "Pipe in streams from Import-PhotonStream.");

    /// <summary>One molecule's photons as they are, or all the bursts of a whole recording.</summary>
    public IReadOnlyList<PhotonStream> Bursts(PhotonStream stream) =>
        stream.IsBurst ? [stream] : Note(BurstSearch.Run(stream, new(), Cancellation)).Bursts;

    /// <summary>
    /// The molecules to fit. A dark dye would pass for a level, so a search with two lasers keeps only the time in which both are
    /// lit.
    /// </summary>
    public IReadOnlyList<PhotonStream> Molecules(object input)
    {
        PhotonStream stream = OfTwoColours(input);
        if (stream.IsBurst || !stream.HasTwoLasers)
        {
            return Bursts(stream);
        }

        IReadOnlyList<PhotonStream> all = Bursts(stream), whole = WithBothDyes(stream);
        bool enough = whole.Count >= FewestWithBothDyes;
        string choice = enough ? "only they are fitted" : "all the bursts are fitted instead";
        string said =
            FormattableString.Invariant($"Of its {all.Count} bursts, {whole.Count} show under both lasers; {choice}. Find-PhotonBurst lets you choose.");
        return Note(new FoundBursts(stream.Name, enough ? whole : all, new([said]))).Bursts;
    }

    /// <summary>The fit of one molecule's photons.</summary>
    public EnsembleFit MoleculeFit(object input, EnsembleSettings settings) => OfTwoColours(input) is { IsBurst: true } molecule
        ? Note(EnsembleAnalysis.Run([molecule], settings, threads: 1, cancellation: Cancellation))
        : throw new VbDcmmException(
            "WrongInput",
            NameOf(input),
            "It is a whole recording, not one molecule.",
            "Pipe it through Find-PhotonBurst -Immobilized; for diffusing molecules, use Measure-VbDcmmEnsemble.");

    private static PhotonStream OfTwoColours(object input) => Photons(input) is { IsOneColour: false } stream ? stream : throw new VbDcmmException(
        "OneColour", NameOf(input), "Its photons have one colour, and a fit of photons reads levels from their colours.", "Bin it with ConvertTo-TimeTrace.");

    private static VbDcmmException HasNoFrames(object input) => new(
        "WrongInput",
        NameOf(input),
        "It holds photons, not frames.",
        "Fit them with Measure-VbDcmmEnsemble, and list them with Get-Photon; or bin a stream with ConvertTo-TimeTrace.");

    private IReadOnlyList<PhotonStream> WithBothDyes(PhotonStream stream)
    {
        try
        {
            return BurstSearch.Run(stream, new() { DualChannel = true }, Cancellation).Bursts;
        }
        catch (VbDcmmException fault) when (fault.ErrorId == BurstSearch.NoBursts)
        {
            return [];
        }
    }
}

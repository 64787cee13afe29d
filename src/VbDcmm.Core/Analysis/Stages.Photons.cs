using VbDcmm.Cleaning.Photons;
using VbDcmm.Ensemble;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    public static PhotonStream Photons(object input) => (input as PhotonFit)?.Stream ?? input as PhotonStream ?? throw new VbDcmmException(
        "WrongInput",
        input is string or FileSystemInfo ? $"{input}" : NameOf(input),
        $"It is a {input.GetType().Name}, not a stream of photons.",
        "Pipe in streams from Import-PhotonStream.");

    /// <summary>One molecule's photons as they are, or the bursts of a whole recording.</summary>
    public IReadOnlyList<PhotonStream> Bursts(PhotonStream stream) => stream.IsBurst ? [stream] : Note(BurstSearch.Run(stream, new(), Cancellation)).Bursts;
}

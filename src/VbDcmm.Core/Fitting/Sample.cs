using System.Collections.Immutable;
using VbDcmm.Instruments;
using VbDcmm.Mechanisms;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>An even part of an instrument's recordings, on which starts can be raced cheaply.</summary>
/// <param name="Instrument">The same instrument, with the part as its recordings.</param>
/// <param name="Origins">For each of those, the recording of the whole that it comes from.</param>
internal sealed record Sample(IInstrument Instrument, int[] Origins)
{
    // The top need not be exact, since all the data will move it again.
    private const double Tolerance = 0.3;

    /// <summary>The start that wins on the sample, with the shared values of the kinetics that it reached there.</summary>
    public Estimate Best(IKinetics kinetics, IEnumerable<Estimate> starts, Workers workers, int maxPasses)
    {
        var model = new Model(kinetics, Instrument);
        Estimate[] wholes = [.. starts];
        List<Climb> field = Race.Begin(Array.ConvertAll(wholes, start => (model, Restricted(start))), workers);
        Climb winner = Race.Best(field, maxPasses, workers).Run(Tolerance, maxPasses);
        Estimate whole = wholes[field.IndexOf(winner)];
        var reached = kinetics.Parameters.Select((parameter, p) => KeyValuePair.Create(parameter.Name, winner.Current.Position[p]));
        return whole with { Values = whole.Values.SetItems(reached) };
    }

    private Estimate Restricted(Estimate whole) => whole with
    {
        Scatters = whole.Scatters.ToImmutableDictionary(
            scatter => scatter.Key, scatter => scatter.Value with { Offsets = Array.ConvertAll(Origins, origin => scatter.Value.Offsets[origin]) }),
    };
}

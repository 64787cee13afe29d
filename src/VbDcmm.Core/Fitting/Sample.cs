using System.Collections.Immutable;
using VbDcmm.Instruments;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>An even part of an instrument's recordings, on which starts can be raced cheaply.</summary>
/// <param name="Instrument">The same instrument, with the part as its recordings.</param>
/// <param name="Origins">For each of those, the recording of the whole that it comes from.</param>
internal sealed record Sample(IInstrument Instrument, int[] Origins)
{
    // The top need not be exact, since all the data will move it again.
    private const double Tolerance = 0.3;

    // A fit of the whole needs about this many passes to settle on the part.
    private const int SettlingPasses = 8;

    /// <summary>The start that wins on the sample, with the shared values of the kinetics that it reached there.</summary>
    public Estimate Best(IKinetics kinetics, IEnumerable<Estimate> starts, Workers workers, int maxPasses)
    {
        Estimate[] wholes = [.. starts];
        (int place, Climb winner) = Winner(kinetics, wholes.Select(Restricted), workers, maxPasses);
        return WithKinetics(wholes[place], winner);
    }

    /// <summary>
    /// The same for starts that are made from a fit. That is first settled on the sample, so that the race shows what each start adds,
    /// and what the winner then does to the instrument's values holds for the whole too.
    /// </summary>
    public Estimate BestFrom(Fit parent, IKinetics kinetics, Func<Fit, Estimate[]> startsFrom, Workers workers, int maxPasses)
    {
        var settling = new Climb(new(parent.Model.Kinetics, Instrument), Restricted(parent.Estimate), workers);
        Fit settled = settling.Run(Tolerance, Math.Min(SettlingPasses, maxPasses)).ToFit(Tolerance);
        (int place, Climb winner) = Winner(kinetics, startsFrom(settled), workers, maxPasses);
        Estimate whole = WithKinetics(startsFrom(parent)[place], winner);
        var shifted = Instrument.Parameters.Select((parameter, p) => KeyValuePair.Create(
            parameter.Name, whole[parameter.Name] + winner.Current.Position[kinetics.Parameters.Count + p] - settled.Estimate[parameter.Name]));
        return whole with { Values = whole.Values.SetItems(shifted) };
    }

    private static Estimate WithKinetics(Estimate whole, Climb winner)
    {
        var reached = winner.Model.Kinetics.Parameters.Select((parameter, p) => KeyValuePair.Create(parameter.Name, winner.Current.Position[p]));
        return whole with { Values = whole.Values.SetItems(reached) };
    }

    private (int Place, Climb Winner) Winner(IKinetics kinetics, IEnumerable<Estimate> starts, Workers workers, int maxPasses)
    {
        var model = new Model(kinetics, Instrument);
        List<Climb> field = Race.Begin([.. starts.Select(start => (model, start))], workers);
        Climb winner = Race.Best(field, maxPasses, workers).Run(Tolerance, maxPasses);
        return (field.IndexOf(winner), winner);
    }

    private Estimate Restricted(Estimate whole) => whole with
    {
        Scatters = whole.Scatters.ToImmutableDictionary(
            scatter => scatter.Key, scatter => scatter.Value with { Offsets = Array.ConvertAll(Origins, origin => scatter.Value.Offsets[origin]) }),
    };
}

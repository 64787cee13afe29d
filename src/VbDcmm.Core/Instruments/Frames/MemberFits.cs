using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames;

/// <summary>
/// Each molecule of a fit as a fit of its own. Its rates are its expected events and times on top of the shared rates, which
/// count for one event each, or for as many as the learned scatter between molecules implies.
/// </summary>
/// <param name="reading">Numbers the states, and has each molecule's slopes.</param>
/// <param name="shared">What was read from the fit.</param>
/// <param name="settings">What made it.</param>
internal sealed class MemberFits(StateReading reading, KineticTable shared, EvidenceSettings settings)
{
    private readonly Fit fit = reading.Fit;
    private readonly Pass pass = reading.Apart.Pass;
    private readonly int k = reading.Order.Length;
    private readonly int n = reading.Model.Shape.LevelCount;

    public DcmmFit Of(int recording, DecodedTrace decoded)
    {
        byte[] states = decoded.States;
        double frameTime = decoded.Filtered.Trace.FrameTime ?? 1;
        double seenShare = Math.Min(1, (states.Length - states.AsSpan().Count((byte)0)) * frameTime / fit.Model.Instrument.Recordings[recording].Duration);
        Dictionary<QuantityKey, Exposed> own = shared.Quantities
            .Where(quantity => quantity.Key is { Kind: QuantityKind.Transition } or { Kind: QuantityKind.Switch, Level: null })
            .ToDictionary(quantity => quantity.Key, quantity => Count(quantity, recording, seenShare));
        ChainTable prior = Weights(own, frameTime, step => step.SharedRate, step => step.PriorTime);
        ChainTable posterior = Weights(own, frameTime, step => step.Rate, step => step.PriorTime + step.Time);
        ChainTable chances = posterior.Normalized();
        bool[] visited = [.. Enumerable.Range(1, k).Select(state => states.AsSpan().Contains((byte)state))];
        bool[] seen = StateMetrics.LevelsSeen(decoded.Filtered.LevelPath.Span, n);
        int stateCount = visited.AsSpan().Count(true);
        (double? dConf, double? dInt) = StateMetrics.Separation(chances.Reordered(StateMetrics.SlowestFirst(chances, visited, seen)), stateCount, seen);
        double term = fit.RecordingTerms[recording];
        return new(decoded.Filtered, prior, posterior, new(states))
        {
            Settings = settings,
            Kinetics = Table(own, visited),
            StateCount = stateCount,
            SwitchCount = StateMetrics.SwitchCount(states),
            Occupancy = new(StateMetrics.Occupancy(states, k)),
            StateProbability = decoded.Probability,
            DConf = dConf,
            DInt = dInt,
            Overlap = decoded.Filtered.Trace.TrueStatePath is FramePath truth ? Overlap.Of(states, truth.Span) : null,
            Bound = term,
            F = term,
            Evidence = term,
            StopReason = fit.StopReason,
        };
    }

    private static KineticTable Table(Dictionary<QuantityKey, Exposed> own, bool[] visited)
    {
        List<Quantity> quantities = [];
        for (int state = 0; state < visited.Length; state++)
        {
            KeyValuePair<QuantityKey, Exposed>[] steps = [.. own.Where(step => step.Key.State == state && visited[state])];
            Exposed[] exits = [.. steps.Where(step => step.Key is (QuantityKind.Switch, _, _, int to) && visited[to]).Select(step => step.Value)];
            quantities.AddRange(steps.Select(step => Quantity.WithError(step.Key, Math.Log(step.Value.Rate), step.Value.Error)));
            if (exits.Length > 0)
            {
                double rate = exits.Sum(exit => exit.Rate);
                double error = Math.Sqrt(exits.Sum(exit => Math.Pow(exit.Rate * exit.Error, 2))) / rate;
                quantities.Add(Quantity.WithError(QuantityKey.Lifetime(state), -Math.Log(rate), error));
            }
        }

        return new([.. quantities]);
    }

    /// <summary>While a molecule is not seen, a pass gives it the events that its chain expects. They say nothing, and are taken out.</summary>
    private Exposed Count(Quantity quantity, int recording, double seenShare)
    {
        (QuantityKind kind, int state, int? level, int? to) = quantity.Key;
        (int From, int To)[] steps = kind == QuantityKind.Transition
            ? [(reading.NodeOf(state, level!.Value), reading.NodeOf(state, to!.Value))]
            : [.. Enumerable.Range(0, n).Select(on => (reading.NodeOf(state, on), reading.NodeOf(to!.Value, on)))];
        ChainGradient slopes = pass.ChainGradients[recording];
        (double events, double time) = (0, 0);
        foreach ((int from, int end) in steps)
        {
            int cell = (from * k * n) + end;
            double seenTime = seenShare * Math.Max(0, slopes.Time[from]);
            events += pass.Chains[recording].Generator[cell] * (slopes.Generator[cell] - slopes.Generator[from * ((k * n) + 1)] + seenTime);
            time += seenTime;
        }

        Scatter? scatter = kind == QuantityKind.Transition
            ? fit.Estimate.Scatters.GetValueOrDefault(StateKinetics.ScatterName(reading.Model.Shape, reading.Order[state], level!.Value, to!.Value))
            : null;
        return new(Math.Max(0, events), time, quantity.Estimate.Value, scatter is null ? 1 : Math.Pow(scatter.Spread, -2));
    }

    /// <summary>The same as Dirichlet weights for each frame's step, which arrows and the paper's measures are made from.</summary>
    private ChainTable Weights(Dictionary<QuantityKey, Exposed> own, double frameTime, Func<Exposed, double> rate, Func<Exposed, double> time)
    {
        // A step that the model forbids keeps a weight, since a Dirichlet distribution needs one.
        const double Least = 1e-9;
        double[] Matrix(int size, Func<int, int, QuantityKey> key)
        {
            Exposed? Step(int from, int to) => own.GetValueOrDefault(key(from, to));
            double Frames(int from) => Enumerable.Range(0, size).Min(to => Step(from, to) is { } step ? time(step) / frameTime : (double?)null) ?? 1;
            double[] chances = KineticTable.Chances((from, to) => Step(from, to) is { } step ? rate(step) : 0, size, frameTime);
            return [.. chances.Select((chance, cell) => Math.Max(Least, chance * Frames(cell / size)))];
        }

        return new(k, n,
        [
            .. Enumerable.Repeat(1.0, k),
            .. Matrix(k, (from, to) => QuantityKey.Switch(from, to)),
            .. Enumerable.Range(0, k).SelectMany(state => Matrix(n, (from, to) => QuantityKey.Transition(state, from, to))),
        ]);
    }

    /// <summary>One molecule's events of one kind and the time in which it could make them, with a gamma prior on their rate.</summary>
    private sealed record Exposed(double Events, double Time, double SharedRate, double PriorEvents)
    {
        public double PriorTime => PriorEvents / SharedRate;

        public double Rate => (Events + PriorEvents) / (Time + PriorTime);

        public double Error => 1 / Math.Sqrt(Events + PriorEvents);
    }
}

using System.Collections.Immutable;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting;

/// <summary>
/// Any kinetics with any instrument, and the layout of all their unknowns in one vector: the shared parameters (the kinetics'
/// first), then each scattered parameter's offset for each recording, then the instrument's coefficients.
/// </summary>
internal sealed class Model
{
    /// <summary>The recordings that one thread takes at a time, where the work on each is small.</summary>
    public const int RunLength = 48;

    // A new parameter's spread starts at this share of its prior mean.
    private const double FirstSpread = 0.5;

    // For each condition, the steps whose rates differ between molecules.
    private readonly int[][] scatteredSteps;

    public Model(IKinetics kinetics, IInstrument instrument)
    {
        (Kinetics, Instrument) = (kinetics, instrument);
        (KineticCount, RecordingCount) = (kinetics.Parameters.Count, instrument.Recordings.Count);
        Parameters = [.. kinetics.Parameters, .. instrument.Parameters];
        Scattered = [.. Enumerable.Range(0, Parameters.Length).Where(p => Parameters[p].Scatter > 0 && RecordingCount > 1)];
        Dictionary<VariableSet, int> conditions = [];
        List<IReadOnlyList<Step>> steps = [];
        ConditionOf = new int[RecordingCount];
        for (int recording = 0; recording < RecordingCount; recording++)
        {
            VariableSet variables = instrument.Recordings[recording].Variables;
            if (conditions.TryAdd(variables, steps.Count))
            {
                steps.Add(kinetics.Steps(variables));
            }

            ConditionOf[recording] = conditions[variables];
        }

        StepsOfCondition = [.. steps];
        bool Scatters(Step step) => Array.Exists(step.Terms, term => Scattered.Contains(term.Parameter));
        scatteredSteps = Array.ConvertAll(StepsOfCondition, own => Enumerable.Range(0, own.Count).Where(index => Scatters(own[index])).ToArray());
        Likelihood = instrument.Join(kinetics.Nodes, steps[0]);
    }

    public IKinetics Kinetics { get; }

    public IInstrument Instrument { get; }

    public ILikelihood Likelihood { get; }

    public Parameter[] Parameters { get; }

    public int KineticCount { get; }

    public int RecordingCount { get; }

    /// <summary>The places in <see cref="Parameters"/> of those that differ between molecules.</summary>
    public int[] Scattered { get; }

    public bool KineticsScatter => Scattered.Length > 0 && Scattered[0] < KineticCount;

    /// <summary>Which of the different sets of variables each recording has.</summary>
    public int[] ConditionOf { get; }

    public IReadOnlyList<Step>[] StepsOfCondition { get; }

    public int CoefficientStart => OffsetStart(Scattered.Length);

    /// <summary>One set of rates at equilibrium, for all molecules.</summary>
    public static Model OneState(IInstrument instrument) =>
        new(new StateKinetics(new(1, instrument.LevelCount, instrument.Resolution) { AtEquilibrium = true }), instrument);

    public static int RunCount(int recordings) => (recordings + RunLength - 1) / RunLength;

    /// <summary>Where the offsets of one of <see cref="Scattered"/> begin.</summary>
    public int OffsetStart(int scattered) => Parameters.Length + (scattered * RecordingCount);

    public Scatter[] ScattersOf(Estimate estimate) => Array.ConvertAll(Scattered, p =>
        estimate.Scatters.TryGetValue(Parameters[p].Name, out Scatter? known) && known.Offsets.Length == RecordingCount
            ? known with { Spread = Math.Min(known.Spread, Parameters[p].MostScatter) }
            : new Scatter(FirstSpread * Parameters[p].Scatter, new double[RecordingCount]));

    public double[] PositionOf(Estimate estimate) =>
    [
        .. Parameters.Select(parameter => estimate.Values.GetValueOrDefault(parameter.Name, parameter.Start)),
        .. ScattersOf(estimate).SelectMany(scatter => scatter.Offsets),
        .. Instrument.Coefficients.SelectMany(set =>
            estimate.Coefficients.TryGetValue(set.Name, out double[]? known) && known.Length == set.Length ? known : new double[set.Length]),
    ];

    public Estimate EstimateOf(double[] position, Scatter[] scatters) => new(
        Enumerable.Range(0, Parameters.Length).ToImmutableDictionary(p => Parameters[p].Name, p => position[p]),
        Enumerable.Range(0, Scattered.Length).ToImmutableDictionary(
            s => Parameters[Scattered[s]].Name, s => scatters[s] with { Offsets = position[OffsetStart(s)..OffsetStart(s + 1)] }),
        Instrument.Coefficients.Zip(CoefficientsAt(position)).ToImmutableDictionary(set => set.First.Name, set => set.Second));

    /// <summary>A pass that is ready to be evaluated.</summary>
    /// <param name="position">All the unknowns.</param>
    /// <param name="chainEach">Whether every recording gets its own chain, and so its own gradient, even where they share their rates.</param>
    /// <param name="workers">The threads.</param>
    public Pass PassAt(double[] position, bool chainEach, Workers workers)
    {
        double[] shared = position[..Parameters.Length];
        double[] sharedInstrument = shared[KineticCount..];
        var values = new double[RecordingCount][];
        Chain[] ofCondition = Array.ConvertAll(StepsOfCondition, steps => Chain.Of(Kinetics, steps, shared));
        Chain[] chains = chainEach || KineticsScatter ? Array.ConvertAll(ConditionOf, condition => ofCondition[condition]) : ofCondition;
        workers.For(RunCount(RecordingCount), run =>
        {
            for (int recording = run * RunLength; recording < Math.Min(values.Length, (run + 1) * RunLength); recording++)
            {
                double[] own = Scattered.Length == 0 ? shared : ValuesOf(position, recording);
                values[recording] = Scattered.Length == 0 ? sharedInstrument : own[KineticCount..];
                if (KineticsScatter)
                {
                    int condition = ConditionOf[recording];
                    chains[recording] = ofCondition[condition].With(Kinetics, StepsOfCondition[condition], own, scatteredSteps[condition]);
                }
            }
        });
        int[] chainOf = chains == ofCondition ? ConditionOf : [.. Enumerable.Range(0, RecordingCount)];
        return new(chains, chainOf, values, CoefficientsAt(position));
    }

    /// <summary>One recording's own values of <see cref="Parameters"/>.</summary>
    public double[] ValuesOf(double[] position, int recording)
    {
        double[] values = position[..Parameters.Length];
        for (int s = 0; s < Scattered.Length; s++)
        {
            values[Scattered[s]] += position[OffsetStart(s) + recording];
        }

        return values;
    }

    private double[][] CoefficientsAt(double[] position)
    {
        var sets = new double[Instrument.Coefficients.Count][];
        for (int set = 0, start = CoefficientStart; set < sets.Length; start += sets[set++].Length)
        {
            sets[set] = position[start..(start + Instrument.Coefficients[set].Length)];
        }

        return sets;
    }
}

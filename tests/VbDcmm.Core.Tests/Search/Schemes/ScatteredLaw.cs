using MathNet.Numerics.Distributions;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Tests.Search.Schemes;

/// <summary>A force series of dwell lists, in which each rate of each condition misses its law by a factor of its own.</summary>
/// <param name="Spread">The standard deviation of the logarithm of those factors.</param>
/// <param name="Dwells">In each condition.</param>
internal sealed record ScatteredLaw(double Spread, params int[] Dwells)
{
    private static readonly SchemeDraft Law = Draft("F <> U : k * exp(x * f), back", guess: "k=100 x=0.3 back=100", variables: "f");

    public static bool Covers(SchemeParameter parameter) => parameter.Lower < Law.Guess[parameter.Name] && Law.Guess[parameter.Name] < parameter.Upper;

    public SchemeFit Fit(int seed)
    {
        var random = new SeededRandom(seed);
        DwellList Condition(int count, int place)
        {
            double force = place - ((Dwells.Length - 1) / 2.0);
            double Missed(double rate) => rate * Math.Exp(Normal.Sample(random, 0, Spread));
            VariableSet rates = new([new("k", Missed(100 * Math.Exp(0.3 * force))), new("back", Missed(100))]);
            KineticScheme own = (Draft("F <> U : k, back") with { Guess = rates }).Build();
            return Mechanism.Dwells(own, count, new(1e-4), (100 * seed) + place, FormattableString.Invariant($"f={force}"));
        }

        return new SchemeFitter(Law.Build(), new UncheckedData([.. Dwells.Select(Condition)]), new() { Restarts = 0 }).Run();
    }

    /// <summary>Dwell lists without the checks, which take longer than the fit.</summary>
    private sealed class UncheckedData(DwellList[] lists) : IMeasurement
    {
        private readonly DwellMeasurement data = new(lists);

        public IReadOnlyList<IRecording> Recordings => data.Recordings;

        public IReadOnlyList<int> InputOrder => data.InputOrder;

        public VbDcmm.Fitting.Fit OneState => data.OneState;

        public IInstrument Instrument => data.Instrument;

        public Estimate Start => data.Start;

        public double[] ExitRates => data.ExitRates;

        public SignalReading Read(VbDcmm.Fitting.Fit fit) => data.Read(fit);

        public ModelCheck[] Check(VbDcmm.Fitting.Fit fit, CheckContext context) => [];

        public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers) =>
            data.Decode(reading, table, settings, workers);
    }
}

using System.Text;
using VbDcmm.Checks;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Report;
using VbDcmm.Fitting;
using VbDcmm.Formats.Results;
using VbDcmm.Formats.Tables;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Photons;
using VbDcmm.Instruments.Timing;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;
using Batches = VbDcmm.Tests.Figures.Batches;

namespace VbDcmm.Tests;

/// <summary>Any kinetics with any instrument, from the fit to the report. The strobe is an instrument that only this file knows.</summary>
public class EveryPairTests
{
    private const int Molecules = 8;
    private const double Seconds = 120, FrameTime = 0.02;

    private static readonly Workers One = new(1);

    private static readonly Dictionary<string, Type> Instruments = new()
    {
        ["timing"] = typeof(TimingInstrument),
        ["frames"] = typeof(FrameInstrument),
        ["dwells"] = typeof(DwellInstrument),
        ["photons"] = typeof(PhotonInstrument),
        ["strobe"] = typeof(Strobe),
    };

    public static TheoryData<string> All => [.. Instruments.Keys];

    // Only a current adds up over channels.
    public static TheoryData<string> OfCurrents => ["timing", "dwells", "strobe"];

    [Theory]
    [MemberData(nameof(All))]
    public void Hidden_states(string instrument)
    {
        EnsembleFit fit = Ensemble(instrument, TraceModel.FromRates([0.2, 0.8], [0.6, 0.6, 5, 5], [0.04]));
        Assert.Equal((DisorderVerdict.Dynamic, 2, false), (fit.Verdict, fit.StateCount, fit.ContinuumLeads));
        double[] rates = [.. EnsembleRates.Of(fit).Rows.Where(row => row.Kind == RateKind.Transition).Select(row => row.Rate)];
        Assert.All(rates.Zip([0.6, 0.6, 5, 5]), pair => Assert.InRange(pair.First / pair.Second, 0.7, 1.4));
        Assert.InRange(fit.SwitchCount, 20, 50);
        HandOn(fit);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_continuum(string instrument)
    {
        EnsembleFit fit = Ensemble(instrument, TraceModel.FromRates([0.2, 0.8], [1.5, 1.5], [0]) with { Wander = new([1.1], Time: 25) });
        Assert.Equal((DisorderVerdict.Dynamic, true), (fit.Verdict, fit.ContinuumLeads));
        Assert.InRange(fit.ContinuumSpread.Value, 0.75, 1.5);
        Assert.InRange(fit.ContinuumTime.Value, 12, 50);
        HandOn(fit);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_scheme(string instrument)
    {
        SchemeDraft truth = Mechanism.Draft("C1 <> C2 : a, b; C2 <> O : c, d", "C1=1 C2=1 O=2", "a=0.3 b=1 c=4 d=2");
        IMeasurement data = ForScheme(instrument, SchemeSimulation.ModelOf(truth.Build(), VariableSet.Empty, null), new());
        SchemeFit fit = new SchemeFitter(truth.Build(), data, new() { Restarts = 0 }).Run();
        Assert.All(fit.Parameters.Zip([0.3, 1, 4, 2]), pair => Assert.InRange(pair.First.Value / pair.Second, 0.6, 1.6));

        SchemeFit found = SchemeRanking.Rank(new SchemeSearch(data, new() { Restarts = 0 }).Run(maxNodeCount: 3, count: 1))[0];
        Assert.Equal(3, found.NodeCount);
        Assert.Equal(fit.LogLikelihood, found.LogLikelihood, 0.5);
        HandOn(fit);
    }

    [Theory]
    [MemberData(nameof(OfCurrents))]
    public void Two_channels(string instrument)
    {
        KineticScheme both = Mechanism.Draft("N <> S : a, b; S <> D : c, d", "N=1 S=2 D=3", "a=2 b=1.5 c=1 d=3").Build();
        var settings = new SchemeSettings { ChannelCount = 2 };
        IMeasurement data = ForScheme(instrument, SchemeSimulation.ModelOf(both, VariableSet.Empty, null), settings);
        SchemeFit fit = new SchemeFitter(Mechanism.Draft("C <> O : opening, shutting").Build(), data, settings).Run();
        Assert.All(fit.Parameters.Zip([1, 1.5]), pair => Assert.InRange(pair.First.Value / pair.Second, 0.88, 1.12));
        HandOn(fit);
    }

    private static EnsembleFit Ensemble(string instrument, TraceModel truth)
    {
        var settings = new EnsembleSettings { MaxStateCount = 2, RateModel = RateModel.Shared };
        IRecording[] recordings = Record(instrument, truth);
        IMeasurement data = instrument == "strobe" ? new Strobe(recordings) : RecordingSet.Of(recordings).ForStates(settings, One, progress: null);
        Assert.IsType(Instruments[instrument], data.Instrument);
        return EnsembleReport.Make(data, settings, One, progress: null, warnings: []);
    }

    private static IMeasurement ForScheme(string instrument, TraceModel truth, SchemeSettings settings)
    {
        IRecording[] recordings = Record(instrument, truth);
        IMeasurement data = instrument == "strobe" ? new Strobe(recordings) : RecordingSet.Of(recordings).ForScheme(truth.Levels.Count, settings);
        Assert.IsType(Instruments[instrument], data.Instrument);
        return data;
    }

    private static IRecording[] Record(string instrument, TraceModel truth) => [.. Enumerable.Range(0, Molecules).Select<int, IRecording>(molecule =>
    {
        TimeTrace Trace(double noise, double frameTime, double seconds = Seconds) =>
            new Simulator(truth.WithNoise(noise) with { FrameTime = frameTime, Exposure = FrameExposure.Averaged })
                .Simulate((int)(seconds / frameTime), seed: 1, molecule);
        switch (instrument)
        {
            case "timing":
                return Trace(noise: 0.04, FrameTime);
            case "frames":
                // No bin resolves levels in so much noise.
                return Trace(noise: 0.45, 5 * FrameTime, 3 * Seconds);
            case "photons":
                return new PhotonSimulator(truth, new(PhotonRate: 80, Seconds)).Simulate(seed: 1, molecule);
            case "strobe":
                return new Flashes($"molecule {molecule}", [.. Trace(noise: 0, FrameTime).TrueLevelPath.Span]);
            default:
                byte[] path = [.. Trace(noise: 0, FrameTime / 20).TrueLevelPath.Span];
                List<Interval> dwells = Sojourn.Runs(path, path, step => step * FrameTime / 20).ConvertAll(stay => new Interval(stay.Level, stay.Duration));
                return new DwellRule(DeadTime: 0.0105).Apply($"patch {molecule}", dwells, cutAtEnds: true);
        }
    })];

    private static void HandOn(EnsembleFit fit)
    {
        Assert.True(fit.Adequate);
        Assert.Equal(1, StateRow.Of(fit).Sum(row => row.Occupancy), 1e-6);
        Assert.Equal(fit.StateCount, EnsembleLandscape.Of(fit).BasinCount);

        var loaded = (EnsembleFit)ResultCodec.Decode(ResultCodec.Encode(fit));
        Assert.Equal((fit.Summary, fit.SwitchCount, fit.FrameTime), (loaded.Summary, loaded.SwitchCount, loaded.FrameTime));
        Assert.Equal(EnsembleRates.WithOverall(fit), EnsembleRates.WithOverall(loaded));
        Assert.Equal(Molecules, Hdf5Export.Convert(loaded).Molecules.Length);

        Figure[] figures =
        [
            Batches.Draw(FigureKind.Rates, loaded),
            Batches.Draw(FigureKind.Evidence, loaded),
            Batches.Draw(FigureKind.ModelCheck, loaded),
            Batches.Draw(FigureKind.Trace, loaded.Members[0]),
        ];
        Assert.All(figures, figure => Assert.Null(figure.Emptiness));

        var report = new ReportBuilder();
        loaded.Fits.ToList().ForEach(member => report.Add(ReportEntry.Of(member, inEnsemble: true)));
        report.Add(loaded);
        string page = Encoding.UTF8.GetString(Batches.Report([], report));
        Assert.Contains(Finding.Of(fit).Headline, page, StringComparison.Ordinal);
        Assert.Contains("One molecule", page, StringComparison.Ordinal);
    }

    private static void HandOn(SchemeFit fit)
    {
        Assert.True(fit.Adequate);
        var loaded = (SchemeFit)ResultCodec.Decode(ResultCodec.Encode(fit));
        Assert.Equal(fit.Parameters.Select(parameter => parameter.Value).Order(), SchemeRates.Of(loaded).Select(row => row.Rate).Order(), Near);
        Assert.All([FigureKind.Scheme, FigureKind.Rates, FigureKind.ModelCheck], kind => Assert.Null(Batches.Draw(kind, loaded).Emptiness));

        var report = new ReportBuilder();
        report.Schemes.Add(loaded);
        Assert.Contains(Words.Number(fit.Parameters[0].Value), Encoding.UTF8.GetString(Batches.Report([], report)), StringComparison.Ordinal);

        static bool Near(double first, double second) => Math.Abs((first / second) - 1) < 1e-9;
    }

    private sealed record Flashes(string Name, byte[] Levels) : IRecording
    {
        public string Condition => null;

        public VariableSet Variables => VariableSet.Empty;

        public ValueList<string> Warnings => ValueList<string>.Empty;
    }

    /// <summary>Sees the true level at each flash. Flashes are so close that the chances of a step are I + Q dt.</summary>
    private sealed class Strobe : IInstrument, IMeasurement
    {
        private readonly Flashes[] molecules;

        public Strobe(IRecording[] recordings)
        {
            molecules = [.. recordings.Cast<Flashes>()];
            LevelCount = molecules.Max(molecule => molecule.Levels.Max());
            Recordings = [.. molecules.Select(molecule => new Recording(molecule.Name, molecule.Variables, Seconds))];
            OneState = new Climb(Model.OneState(this), Estimate.Empty, One).Finish(tolerance: 0.01, maxPasses: 100);
        }

        public IReadOnlyList<Recording> Recordings { get; }

        public int LevelCount { get; }

        public double Resolution => FrameTime;

        public double MostJumps => 0.9;

        public IReadOnlyList<Parameter> Parameters => [];

        public Fit OneState { get; }

        public IReadOnlyList<int> InputOrder => [.. Enumerable.Range(0, molecules.Length)];

        IReadOnlyList<IRecording> IMeasurement.Recordings => molecules;

        public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps) => new Likelihood(molecules, nodes);

        public SignalReading Read(Fit fit) => new([.. Enumerable.Range(1, LevelCount).Select(level => (double)level)], FrameTime);

        public ModelCheck[] Check(Fit fit, CheckContext context) => [.. DwellChecks.Rows(context, context.Tally(copyCount: 19, random =>
        {
            var tally = new DwellTally(LevelCount);
            for (int molecule = 0; molecule < molecules.Length; molecule++)
            {
                tally.Add(random is null ? molecules[molecule].Levels : Copy(fit, molecule, random));
                tally.EndMolecule();
            }

            return tally.Finish();
        }))];

        public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers) =>
        [
            .. from molecule in InputOrder
               let chain = reading.Apart.Pass.Chains[molecule]
               let nodes = ((Likelihood)reading.Fit.Model.Likelihood).Sweep(molecule, chain, new(chain.Size)).Nodes
               let states = Array.ConvertAll(nodes, node => (byte)(reading.StateOfNode[node] + 1))
               select new MoleculeFit(molecules[molecule], Sojourn.Runs(molecules[molecule].Levels, states, flash => flash * FrameTime)),
        ];

        private byte[] Copy(Fit fit, int molecule, SeededRandom random)
        {
            var walk = new ChainWalk(fit.DrawChain(molecule, random), FrameTime, random);
            byte[] levels = new byte[molecules[molecule].Levels.Length];
            for (int flash = 0; flash < levels.Length; flash++)
            {
                while (walk.NextJump <= flash)
                {
                    walk.Jump();
                }

                levels[flash] = (byte)(fit.Model.Kinetics.Nodes[walk.Node].Level + 1);
            }

            return levels;
        }
    }

    private sealed class Likelihood(Flashes[] molecules, IReadOnlyList<Node> nodes) : ILikelihood
    {
        private readonly int[][] onLevel = [.. Enumerable.Range(0, 4).Select(level => Enumerable.Range(0, nodes.Count)
            .Where(node => nodes[node].Level + 1 == level).ToArray())];

        public void Evaluate(Pass pass, Workers workers)
        {
            for (int molecule = 0; molecule < molecules.Length; molecule++)
            {
                int chain = pass.ChainOf[molecule];
                pass.LogLikelihood[molecule] = Sweep(molecule, pass.Chains[chain], pass.ChainGradients[chain]).LogLikelihood;
            }
        }

        /// <summary>The plain forward-backward recursion. It also gives each flash's most probable node.</summary>
        public (double LogLikelihood, int[] Nodes) Sweep(int molecule, Chain chain, ChainGradient slopes)
        {
            (byte[] seen, int n) = (molecules[molecule].Levels, chain.Size);

            // Two jumps between flashes are rare, and must not be impossible.
            const double Least = 1e-6;
            double[] step = [.. chain.Generator.Select((rate, cell) => (cell % (n + 1) == 0 ? 1 - ((n - 1) * Least) : Least) + (rate * FrameTime))];
            if (step.Min() <= 0)
            {
                return (double.NaN, []);
            }

            double[] forward = new double[seen.Length * n], scales = new double[seen.Length];
            for (int t = 0; t < seen.Length; t++)
            {
                foreach (int to in onLevel[seen[t]])
                {
                    double sum = t == 0 ? chain.First[to] : 0;
                    foreach (int from in t == 0 ? [] : onLevel[seen[t - 1]])
                    {
                        sum += forward[((t - 1) * n) + from] * step[(from * n) + to];
                    }

                    scales[t] += forward[(t * n) + to] = sum;
                }

                foreach (int to in onLevel[seen[t]])
                {
                    forward[(t * n) + to] /= scales[t];
                }
            }

            double[] backward = [.. Enumerable.Repeat(1.0, n)], earlier = new double[n];
            int[] best = new int[seen.Length];
            for (int t = seen.Length - 1; t >= 0; t--, (backward, earlier) = (earlier, backward))
            {
                Array.Clear(earlier);
                double most = 0;
                foreach (int to in onLevel[seen[t]])
                {
                    double chance = forward[(t * n) + to] * backward[to];
                    (most, best[t]) = chance > most ? (chance, to) : (most, best[t]);
                    slopes.Time[to] += chance * FrameTime;
                    slopes.First[to] += t == 0 ? backward[to] / scales[0] : 0;
                    foreach (int from in t == 0 ? [] : onLevel[seen[t - 1]])
                    {
                        earlier[from] += step[(from * n) + to] * backward[to] / scales[t];
                        slopes.Generator[(from * n) + to] += FrameTime * forward[((t - 1) * n) + from] * backward[to] / scales[t];
                    }
                }
            }

            return (scales.Sum(Math.Log), best);
        }
    }
}

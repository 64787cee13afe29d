using System.Runtime.CompilerServices;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Frames;
using VbDcmm.Fitting.Levels;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Timing;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>One molecule as a fit sees it. States count from 1; 0 is a missing frame.</summary>
/// <param name="Filtered">Each frame's most probable level.</param>
/// <param name="States">Each frame's state.</param>
/// <param name="Probability">The probability of that state.</param>
internal sealed record DecodedTrace(FilteredTrace Filtered, byte[] States, float[] Probability);

/// <summary>Traces of frames, with the levels and the instrument that suit them best.</summary>
internal sealed class FrameSignal : IEnsembleSignal
{
    private const string FastDrift =
        "The drift is so fast that the baseline may have slipped by a level, which looks like a hidden state. So only the overall rates were fitted. "
        + "Take the drift off with a reference signal, or look at the baselines with Export-VbDcmmFigure.";

    private readonly LevelChoice choice;
    private readonly int mostLevels;
    private readonly Workers workers;

    private FrameSignal(IReadOnlyList<FrameRecord> records, LevelChoice choice, SignalModel model, int mostLevels, Workers workers)
    {
        (this.choice, Model, this.mostLevels, this.workers) = (choice, model, mostLevels, workers);
        Dictionary<FrameRecord, int> places = Enumerable.Range(0, records.Count).ToDictionary(place => Set.Records[place]);
        InputOrder = [.. records.Select(record => places[record])];
    }

    public SignalModel Model { get; }

    public Fit OneState => Model.OneState;

    public double UnseenEvidence => Model.Signal.Evidence - OneState.Evidence;

    public IEnumerable<Fit> OtherLevelCounts => choice.Others.Select(fit => fit.Fit);

    public int? MissedLevelCount => choice.MissedCount;

    public Objection? Objection { get; private init; }

    public IReadOnlyList<int> InputOrder { get; }

    private FrameSet Set => Model.Set;

    public static FrameSignal Of(IReadOnlyList<FrameRecord> records, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        int[] counts = [.. settings.LevelCount.Distinct().Order()];
        InstrumentOptions options = settings.ToInstrument();
        LevelChoice choice = InstrumentSearch.Run(records, options, counts, workers, progress);
        var model = SignalModel.Of(choice.Fit, options, workers);

        // One recording has no events to spare for longer bins, and plain noise leaves states no shape to draw.
        bool isPlain = choice.Fit.Setup is { HeavyTails: false, Memory: NoiseMemory.None, Terms: [] };
        model = records.Count == 1 && isPlain && model.Bins is { Sizes: [> 1] } && options.Resolution is null ? new(choice.Fit, null, choice.Fit.Fit) : model;
        Objection? objection = choice.Fit.DriftIsFast ? new(FastDrift, BarsStates: true) : null;
        if (model.Bins is null && (settings.MaxStateCount > 1 || choice.Fit.LevelCount == 1))
        {
            (FrameFit signal, objection) = Unresolved.Judge(choice, workers);
            model = new(signal, null, signal.Fit);
        }

        return new(records, choice, model, counts[^1], workers) { Objection = objection };
    }

    public IEnumerable<string> Warnings(Fit fit)
    {
        int count = Model.Signal.LevelCount;
        if (count == 1 && mostLevels > 1 && Objection is null)
        {
            yield return "One level explains the signal as well as more, so the fit has one level and no transitions.";
        }
        else if (count > choice.ShownCount)
        {
            yield return Invariant($"The {count} levels are not all resolved. The signal may have fewer: give -LevelCount 1..{count}.");
        }

        if (Model.Warning is { } warning)
        {
            yield return warning;
        }
    }

    public SignalReading Read(Fit fit) => Read(Model, fit) with { Histograms = LevelEvidence.Of(choice.Peaks, Set) };

    /// <summary>A fit by timing has the levels and the noise of the one-state fit of the signal.</summary>
    public static SignalReading Read(SignalModel model, Fit fit)
    {
        FrameFit frames = fit.Model.Instrument is FrameInstrument ? new(fit) : model.Signal;
        FrameSet set = model.Set;
        bool averaged = fit.Model.Instrument is TimingInstrument timing && model.Bins!.Sizes.Max() == 1 ? timing.Averaged : frames.Setup.Averaged;
        return new(
            Array.ConvertAll(frames.Levels, set.ToSignal),
            [.. frames.Widths.Select(width => set.Unit * width)],
            [.. Enumerable.Range(0, frames.LevelCount).Select(level => set.Unit * frames.LevelSpread(level))],
            averaged ? Exposure.Averaged : Exposure.Instant,
            frames.NoiseModel)
        {
            Baseline = frames.Baseline,
            Hum = frames.Hum,
            Resolution = model.Resolution,
        };
    }

    /// <summary>The copies have a seed of their own, so that no verdict depends on that of the search.</summary>
    public ModelCheck[] Check(Fit fit) =>
        FrameChecks.Run(Model, fit, EnsembleFit.NameOf(Set.Records[0].Trace.Condition), SeededRandom.DefaultSeed, workers);

    public EnsembleFit ReadMolecules(StateReading reading, KineticTable table, EvidenceSettings settings)
    {
        DecodedTrace[] decoded = Decode(reading, settings.Decoder);
        var members = new MemberFits(reading, table, settings);
        return new(table, workers.Map(decoded.Length, index => members.Of(InputOrder[index], decoded[InputOrder[index]])));
    }

    /// <summary>In the order of the instrument's recordings.</summary>
    public DecodedTrace[] Decode(StateReading reading, StateDecoder decoder)
    {
        DecodedFrames[] decoded = Model.Decode(reading.Fit, reading.StateOfNode, workers);
        return workers.Map(decoded.Length, recording => Decode(decoded[recording], reading.Order.Length, decoder));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DecodedTrace Decode(DecodedFrames decoded, int k, StateDecoder decoder)
    {
        byte[] path = k > 1 ? PairViterbi.Path(decoded.Pairs, k) : [];
        path = k > 1 && decoder == StateDecoder.Posterior ? PairViterbi.MostProbable(decoded.Pairs, k, path) : path;
        byte[] levels = decoded.Levels.Path;
        byte[] states = new byte[levels.Length];
        float[] chances = new float[levels.Length];
        for (int frame = 0; frame < levels.Length; frame++)
        {
            (states[frame], chances[frame]) = levels[frame] == 0 ? ((byte)0, float.NaN) : ((byte)1, 1);
            if (levels[frame] > 0 && k > 1)
            {
                int step = decoded.StepAt(frame);
                (states[frame], chances[frame]) = ((byte)(path[step] + 1), PairViterbi.Chance(decoded.Pairs, k, step, path[step]));
            }
        }

        return new(FilteredTrace.Of(decoded.Levels), states, chances);
    }
}

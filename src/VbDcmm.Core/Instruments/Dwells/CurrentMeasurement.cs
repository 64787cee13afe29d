using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// Currents behind a filter. Levels, baseline and hum come from the fit of their frames, and the kinetics from their crossings of half
/// amplitude, which time events that are far briefer than a bin of independent noise.
/// </summary>
internal sealed class CurrentMeasurement(FrameMeasurement frames, DwellMeasurement dwells) : IMeasurement
{
    // In seconds. A camera's frames are at least this long.
    private const double LongestSample = 1e-3;

    // An amplifier's noise has this share of the rise time of its steps, or more. A bead's has half.
    private const double SmoothNoise = 0.8;

    // A filter's step is as slow to start as to end. A bead's is lopsided by 0.18. That shows only in steps of so many samples.
    private const double MostLopsided = 0.07, SlowStep = 2;

    // With fewer dwells, a trace's first one matters, and only the fit of the frames uses that.
    private const int FewestDwells = 20;

    public IReadOnlyList<IRecording> Recordings => frames.Recordings;

    public IReadOnlyList<int> InputOrder => dwells.InputOrder;

    public Fit OneState => dwells.OneState;

    public IInstrument Instrument => dwells.Instrument;

    public Estimate Start => dwells.Start;

    public double[] ExitRates => dwells.ExitRates;

    public double UnseenEvidence => frames.Model.Signal.Evidence - OneState.Evidence;

    public IEnumerable<Fit> OtherLevelCounts => frames.OtherLevelCounts;

    public int? MissedLevelCount => frames.MissedLevelCount;

    /// <summary>The frames' other objections are to bins, which a threshold does without.</summary>
    public Objection? Objection => frames.Model.Signal.DriftIsFast ? frames.Objection : null;

    public ShutSide? ShutSide => frames.ShutSide;

    private DwellList[] Lists => ((DwellInstrument)Instrument).Lists;

    /// <summary>The frames as they are, unless they are such currents and the user has left the instrument open.</summary>
    public static IMeasurement Or(FrameMeasurement frames, InstrumentOptions options, Workers workers)
    {
        TimeTrace[] traces = [.. frames.Model.Set.Records.Select(record => record.Trace)];
        bool isOpen = options is { Resolution: null, Averaged: null, NoiseModel: NoiseModel.Auto or NoiseModel.Correlated };
        bool areAlike = traces.All(trace => trace.FrameTime == traces[0].FrameTime && (trace.SignalUnit is null || ShutSide.IsCurrent(trace.SignalUnit)));
        bool mayBeFiltered = traces[0].FrameTime < LongestSample && frames.Model.Signal is { LevelCount: > 1, NoiseModel: not NoiseModel.Counts };
        if (!isOpen || !areAlike || !mayBeFiltered)
        {
            return frames;
        }

        DwellList[]? lists = Idealized(frames.Model, traces, options.FixedLevel, workers);
        return lists?[0].Blur is not null && lists.All(list => list.GroupedDwellCount >= FewestDwells)
            ? new CurrentMeasurement(frames, new([.. frames.InputOrder.Select(place => lists[place])], frames.Model.Signal.LevelCount))
            : frames;
    }

    public EnsembleSettings Suited(EnsembleSettings settings) => dwells.Suited(settings) with { LevelCount = settings.LevelCount };

    public IEnumerable<string> Warnings(Fit fit)
    {
        double beyond = Lists.Sum(list => list.BeyondTime) / Lists[0].Blur!.SampleTime;
        string[] leftOut = beyond == 0 ? []
            : [Invariant($"{beyond:F0} sample(s) lie beyond the outer levels, as openings of a further channel do, and are left out.")];
        return frames.Warnings(frames.OneState).Concat(leftOut);
    }

    /// <summary>The fit of the frames takes brief events for noise, which draws its levels inwards.</summary>
    public SignalReading Read(Fit fit) => fit.Model.Instrument is DwellInstrument
        ? frames.Read(frames.OneState) with
        {
            Levels = [.. Lists[0].Amplitudes.Select(frames.Model.Set.ToSignal)],
            Resolution = Lists[0].DeadTime,
            ShutLevel = ShutSide!.IsTop ? Instrument.LevelCount : 1,
        }
        : frames.Read(fit);

    public ModelCheck[] Check(Fit fit, CheckContext context) => dwells.Check(fit, context);

    public Correction? Correct(Fit fit, Curvature curvature, CheckContext context) => dwells.Correct(fit, curvature, context);

    public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers)
    {
        var members = new MemberFits(reading, table, settings);
        DecodedTrace[] decoded = Paths(reading.ForPaths.Fit, reading.ForPaths.StateOfNode, workers);
        return [.. InputOrder.Zip(decoded, members.Of)];
    }

    public Func<Workers, NodePath[]> NodePaths(Fit fit) => workers => Array.ConvertAll(
        Paths(fit, [.. Enumerable.Range(0, fit.Model.Kinetics.Nodes.Count)], workers), path => new NodePath(path.Filtered, new(path.States), path.Probability));

    /// <summary>Each frame has the level and the state of the dwell that it lies in.</summary>
    private DecodedTrace[] Paths(Fit fit, int[] stateOfNode, Workers workers)
    {
        FrameFit signal = frames.Model.Signal;
        SamplePosteriors[] samples = signal.Samples(workers);
        IReadOnlyList<int> places = InputOrder;
        return workers.Map<DecodedTrace>(Recordings.Count, index =>
        {
            var path = DwellPath.Of(fit, stateOfNode, places[index]);
            var levels = FrameLevels.Of(signal, frames.InputOrder[index], samples[frames.InputOrder[index]]);
            T[] Each<T>(Func<int, T> ofDwell, T missing) => path.ByFrame(levels.Trace, ofDwell, missing);
            FilteredTrace filtered = levels.ToFiltered(new(levels.Means, levels.Widths, Each<byte>(dwell => (byte)path.List.Levels[dwell], 0), Held: []));
            return new(filtered, Each<byte>(dwell => path.States[dwell], 0), Each(dwell => path.Chances[dwell], float.NaN));
        });
    }

    /// <summary>Whether the steps are shaped by an amplifier's filter, and not by a bead, an exposure or the idealiser's own smoothing.</summary>
    private static bool IsFiltered(Crossings crossings, bool isCurrent, bool isWhite)
    {
        double noiseRise = crossings.ToBlur(1).NoiseRise;
        bool isSlow = crossings.RiseTime >= SlowStep, isOwn = crossings.RiseTime > Math.Sqrt(2) * crossings.Smoothing;
        bool isSmooth = !isWhite && (isCurrent || noiseRise > SmoothNoise * crossings.RiseTime);

        // A bead's own noise hides the shape of its steps, unless they stand clear of it. White noise does not.
        bool showsShape = crossings.Smoothing == 0 ? crossings.Separation >= HalfAmplitude.ClearSeparation : SmoothNoise * noiseRise < crossings.Smoothing;
        return isOwn && (isSmooth || (isSlow && (isCurrent || (showsShape && crossings.Lopsidedness() < MostLopsided))));
    }

    /// <summary>In the order of the set, with the levels rising; null if a threshold does not part them.</summary>
    private static DwellList[]? Idealized(SignalModel model, TimeTrace[] traces, bool heldLevels, Workers workers)
    {
        FlatSignal[] flat = FlatSignal.Of(model.Signal, workers, withBlinks: true);
        double[] signal = new double[flat.Sum(piece => piece.Values.Length + 1L) - 1];
        Array.Fill(signal, double.NaN);
        for (int place = 0, start = 0; place < flat.Length; start += flat[place++].Values.Length + 1)
        {
            FloatRows.Widen(flat[place].Values, signal.AsSpan(start));
        }

        (TimeTrace, int)[] pieces =
            [.. traces.Select((trace, place) => (trace with { FirstFrame = trace.FirstFrame + model.Set.Records[place].First }, flat[place].Values.Length))];
        var idealizer = new HalfAmplitude { Levels = model.Signal.Levels, MovesLevels = !heldLevels, ShutLevel = 1 };
        bool Suits(Crossings crossings) => IsFiltered(crossings, traces[0].SignalUnit is not null, model.Signal.NoiseModel == NoiseModel.White);
        return idealizer.IdealizeAlike(pieces, signal, Suits, workers.Cancellation);
    }
}

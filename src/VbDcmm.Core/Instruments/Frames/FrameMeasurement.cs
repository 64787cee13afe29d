using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Copies;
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

namespace VbDcmm.Instruments.Frames;

/// <summary>Traces of frames, with the levels and the instrument that suit them best.</summary>
internal sealed class FrameMeasurement : IMeasurement
{
    private const string RestingInDoubt =
        "The molecules' levels differ so much that the level of one with no clear jump is a guess, and the overall rates depend on it. "
        + "Take off each trace's zero, or fit only the molecules that jump.";

    private readonly LevelChoice choice;
    private readonly string?[] warnings;

    private FrameMeasurement(IReadOnlyList<FrameRecord> records, LevelChoice choice, SignalModel model, string? levelWarning)
    {
        (this.choice, Model, warnings) = (choice, model, [levelWarning, model.Warning, choice.RestingInDoubt ? RestingInDoubt : null]);
        Recordings = [.. records.Select(record => record.Trace)];
        InputOrder = Measurement.Places(Recordings, model.Set.Records.Select(record => record.Trace));
    }

    public SignalModel Model { get; }

    public IReadOnlyList<IRecording> Recordings { get; }

    public IReadOnlyList<int> InputOrder { get; }

    public Fit OneState => Model.OneState;

    public double UnseenEvidence => Model.Signal.Evidence - OneState.Evidence;

    public IEnumerable<Fit> OtherLevelCounts => choice.Others.Select(fit => fit.Fit);

    public int? MissedLevelCount => choice.MissedCount;

    public Objection? Objection { get; private init; }

    public ShutSide? ShutSide => Model.Signal.LevelCount < 2 ? null : ShutSide.Of(Read(OneState).Levels, Model.Set.Records[0].Trace.SignalUnit);

    public static FrameMeasurement ForStates(IReadOnlyList<FrameRecord> records, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        int[] counts = [.. settings.LevelCount.Distinct().Order()];
        InstrumentOptions options = settings.ToInstrument();
        LevelChoice choice = InstrumentSearch.Run(records, options, counts, workers, progress);
        var model = SignalModel.Of(choice.Fit, options, workers);

        // One recording has no events to spare for longer bins, and plain noise leaves states no shape to draw.
        bool isWhole = records.Count == 1 && choice.Fit.Setup.IsPlain && model.Bins is { Sizes: [> 1] } && options.Resolution is null;
        model = isWhole ? SignalModel.Whole(choice.Fit) : model;
        Objection? objection = settings.MaxStateCount > 1 || choice.Fit.LevelCount == 1 ? FrameObjections.Of(choice, model) : null;
        int count = choice.Fit.LevelCount;
        string? warning =
            count == 1 && counts[^1] > 1 && objection is null ? "One level explains the signal as well as more, so the fit has one level and no transitions."
            : count > choice.ShownCount ? Invariant($"The {count} levels are not all resolved. The signal may have fewer: give -LevelCount 1..{count}.")
            : null;
        return new(records, choice, model, warning) { Objection = objection };
    }

    public static FrameMeasurement ForScheme(IReadOnlyList<FrameRecord> records, int count, SchemeSettings settings)
    {
        (InstrumentOptions options, Workers workers) = (settings.Instrument, settings.Workers);

        // Several channels need not all be open, or all shut, at any time.
        int[] counts = settings.ChannelCount > 1 ? [.. Enumerable.Range(2, count - 1)] : [count];
        Setting.Require(options.Levels is null || counts.Contains(options.Levels.Count), "Level", "a value for each of the scheme's levels");
        LevelChoice choice = InstrumentSearch.Run(records, options, counts, workers, settings.Progress, mayBeOne: false);
        if (options.Levels is null && count == settings.ChannelCount + 1 && EvenLevels.Filled(choice.Fit, most: count) is { } ladder)
        {
            options = options with { Levels = ladder, FixedLevel = true };
            choice = InstrumentSearch.Run(records, options, counts, workers, settings.Progress, mayBeOne: false);
        }

        count = choice.Fit.LevelCount;
        SignalModel model = SeriesTiming.Of(SignalModel.Of(choice.Fit, options, workers), options, workers);

        // A bin of a signal that lags is not a camera's frame, and timing loses some of its fastest steps. Normal noise has no shape to hide.
        bool lags = model.Bins?.Sizes.Max() > 1 && choice.Fit.Setup is { Memory: not NoiseMemory.None, HeavyTails: false };
        bool isWhole = lags && options.Resolution is null;
        string? warning = choice.ShownCount == count ? null
            : choice.ShownCount < count ? Invariant($"The signal does not show {count} distinct levels, so the rates may describe its noise. Check -Level.")
            : Invariant($"The signal shows {choice.ShownCount} levels, and the scheme has {count}. Give it the others, with -Level.");
        model = isWhole ? SignalModel.Whole(choice.Fit) : model;
        return new(records, choice, model, warning) { Objection = FrameObjections.Of(choice, model) };
    }

    public IEnumerable<string> Warnings(Fit fit) => warnings.OfType<string>();

    /// <summary>A fit by timing has the levels and the noise of the one-state fit of the signal.</summary>
    public SignalReading Read(Fit fit)
    {
        FrameFit frames = fit.Model.Instrument is FrameInstrument ? new(fit) : Model.Signal;
        FrameSet set = Model.Set;
        bool averaged = fit.Model.Instrument is TimingInstrument timing && Model.Bins!.Sizes.Max() == 1 ? timing.Averaged : frames.Setup.Averaged;
        return new(Array.ConvertAll(frames.Levels, set.ToSignal), Step: set.FrameTimes.Order().ElementAt(set.FrameTimes.Length / 2))
        {
            Widths = [.. frames.Widths.Select(width => set.Unit * width)],
            LevelSpread = [.. Enumerable.Range(0, frames.LevelCount).Select(level => set.Unit * frames.LevelSpread(level))],
            Exposure = averaged ? Exposure.Averaged : Exposure.Instant,
            NoiseModel = frames.NoiseModel,
            Baseline = frames.Baseline,
            Hum = frames.Hum,
            Resolution = Model.Resolution,
            Stride = set.Stride,
            Histograms = choice.Peaks.Evidence,
        };
    }

    public ModelCheck[] Check(Fit fit, CheckContext context) => FrameChecks.Run(Model, fit, context);

    public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers)
    {
        DecodedTrace[] decoded = FramePaths.OfStates(Model, reading, settings.Decoder, workers);
        var members = new MemberFits(reading, table, settings);
        return workers.Map<IMember>(decoded.Length, index => members.Of(InputOrder[index], decoded[InputOrder[index]]));
    }

    public Func<Workers, NodePath[]> NodePaths(Fit fit) => workers =>
    {
        NodePath[] paths = FramePaths.OfNodes(Model, fit, workers);
        return [.. InputOrder.Select(place => paths[place])];
    };
}

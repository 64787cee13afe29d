using System.Runtime.CompilerServices;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Frames;
using VbDcmm.Instruments.Frames;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>Traces of frames, with the instrument and the levels that suit them best.</summary>
internal sealed class FrameSignal : IEnsembleSignal
{
    // Rare states need more frames to show than levels do, so their sample is larger where the data allow.
    private const int SampleSize = 2 * Pilot.FirstSize;

    private readonly InstrumentSearch search;
    private readonly LevelChoice choice;
    private readonly EnsembleSettings settings;
    private readonly Workers workers;

    public FrameSignal(IReadOnlyList<FrameRecord> records, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        (this.settings, this.workers) = (settings, workers);
        int[] counts = [.. settings.LevelCount.Distinct().Order()];
        search = new(records, settings.ToInstrument(), counts[^1], workers, progress);
        choice = search.Choose(counts);
        Dictionary<FrameRecord, int> places = Enumerable.Range(0, records.Count).ToDictionary(place => Set.Records[place]);
        InputOrder = [.. records.Select(record => places[record])];
    }

    public Fit OneState => choice.Fit.Fit;

    /// <summary>A baseline or hum belongs to its own stretch of the data, so a signal that has one is not sampled.</summary>
    public Sample? Sample
    {
        get
        {
            FrameSetup setup = choice.Fit.Setup;
            if (setup.Terms.Any(term => term is ICurve) || (Pilot.Sample(Set, SampleSize) ?? Pilot.Sample(Set, Pilot.FirstSize)) is not { } part)
            {
                return null;
            }

            int[] origins = Array.ConvertAll(part.Records, stretch => Array.FindIndex(Set.Records, record => ReferenceEquals(record.Trace, stretch.Trace)));
            (int, int)[] stretches = [.. origins.Zip(part.Records, (origin, stretch) => (origin, (stretch.First - Set.Records[origin].First) / Set.Stride))];
            return new(new FrameInstrument(part, setup.With(setup.Term<SlowNoise>()?.Part(stretches)) with { CoarseBins = true }), origins);
        }
    }

    public IEnumerable<Fit> OtherLevelCounts => search.Tried.Where(fit => fit.LevelCount != choice.Fit.LevelCount).Select(fit => fit.Fit);

    public int? MissedLevelCount => choice.Missed?.LevelCount;

    public IReadOnlyList<int> InputOrder { get; }

    public IEnumerable<string> Warnings
    {
        get
        {
            int count = choice.Fit.LevelCount;
            if (Set.Records.Where(record => record.DarkCount > 0).ToArray() is { Length: > 0 } dark)
            {
                string where = Set.Records.Length > 1 ? Invariant($" in {dark.Length} trace(s)") : "";
                long frames = dark.Sum(record => (long)record.DarkCount);
                yield return Invariant($"{frames} frame(s){where} are dark and count as missing: a dye blinked or bleached.");
            }

            if (count == 1 && settings.LevelCount.Max() > 1)
            {
                yield return "One level explains the signal as well as more, so the fit has one level and no transitions.";
            }
            else if (!LevelResolution.IsResolved(choice.Fit))
            {
                yield return Invariant($"The {count} levels are not all resolved. The signal may have fewer: give -LevelCount 1..{count}.");
            }
        }
    }

    public bool HasFinerStructure => choice.Finer is not null;

    private FrameSet Set => choice.Fit.Set;

    public SignalReading Read(Fit fit)
    {
        var frames = new FrameFit(fit);
        FrameSetup setup = frames.Setup;
        IEnumerable<double> spreads = Enumerable.Range(0, frames.LevelCount).Select(level => LevelSpread(frames, level));
        return new(
            InSignalUnits(frames.Levels),
            [.. frames.Widths.Select(width => Set.Unit * width)],
            [.. spreads.Select(spread => Set.Unit * spread)],
            setup.Averaged ? Exposure.Averaged : Exposure.Instant,
            frames.NoiseModel)
        {
            Baseline = frames.Baseline,
            Hum = frames.Hum,
        };
    }

    /// <summary>The copies have a seed of their own, so that no verdict depends on that of the search.</summary>
    public ModelCheck[] Check(Fit fit) =>
        FrameChecks.Run(new(fit), EnsembleFit.NameOf(Set.Records[0].Trace.Condition), SeededRandom.DefaultSeed, workers);

    public (EnsembleFit Result, int[] Order) ReadMolecules(Candidate model)
    {
        var reading = new Reading.FitReading(model, this, settings.ToScan(), workers);
        return (new(reading.Table, reading.Members), reading.Reader.Order);
    }

    /// <summary>In the order of the instrument's recordings.</summary>
    /// <param name="fit">Of hidden states, with this instrument.</param>
    /// <param name="stateOfNode">The state, from 0, that each node is reported as.</param>
    public DecodedTrace[] Decode(Fit fit, int[] stateOfNode)
    {
        var frames = new FrameFit(fit);
        SamplePosteriors[] samples = frames.Decode(stateOfNode, workers).Samples;
        int[] own = FastStates.Groups(StateStart.Of(fit), Set.Resolution);
        int Reported(int state) => stateOfNode[state * frames.LevelCount];
        int[] groups = [.. Enumerable.Range(0, own.Length).OrderBy(Reported).Select(state => Reported(own[state]))];
        return workers.Map(samples.Length, recording => Decode(frames, recording, samples[recording], groups));
    }

    /// <summary>The standard deviation that was learned for the level's parameter, as a distance in the signal.</summary>
    private static double LevelSpread(FrameFit frames, int level)
    {
        if (!frames.Estimate.Scatters.TryGetValue(frames.Instrument.Parameters[level].Name, out Scatter? scatter))
        {
            return 0;
        }

        double Moved(double step) => frames.LevelsOf([.. frames.Values.Select((value, p) => p == level ? value + step : value)])[level];
        return Math.Abs(Moved(scatter.Spread) - Moved(-scatter.Spread)) / 2;
    }

    private double[] InSignalUnits(double[] levels) => Array.ConvertAll(levels, level => Set.Origin + (Set.Unit * level));

    /// <summary>A frame between two samples of a thinned signal takes the nearer one's state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DecodedTrace Decode(FrameFit fit, int recording, SamplePosteriors samples, int[] groups)
    {
        int k = groups.Length;
        FrameRecord record = Set.Records[recording];
        byte[] path = k > 1 ? PairViterbi.Path(samples.Switches, groups) : new byte[samples.Levels.Length];
        path = k > 1 && settings.Decoder == StateDecoder.Posterior ? PairViterbi.MostProbable(samples.Switches, k, path) : path;
        var levels = new FrameLevels(fit, recording, samples);

        // A trace that is all one blink would have no frame left to report.
        levels = levels.Path.AsSpan().ContainsAnyExcept((byte)0) ? levels : new(fit, recording, samples with { Blinking = new bool[path.Length] });
        byte[] states = new byte[levels.Path.Length];
        float[] chances = new float[states.Length];
        Array.Fill(chances, float.NaN);
        for (int frame = record.First; frame < record.End; frame++)
        {
            int sample = Math.Min((frame - record.First + (Set.Stride / 2)) / Set.Stride, path.Length - 1);
            if (levels.Path[frame] > 0)
            {
                states[frame] = (byte)(path[sample] + 1);
                chances[frame] = k > 1 ? PairViterbi.Chance(samples.Switches, k, sample, path[sample]) : 1;
            }
        }

        Exposure exposure = fit.Setup.Averaged ? Exposure.Averaged : Exposure.Instant;
        var filtered = new FilteredTrace(record.Trace, levels.Means, levels.Widths, levels.Path)
        {
            SignalToNoise = FilterDoubts.SignalToNoise(levels.Means, levels.Widths, levels.Path),
            OutlierCount = levels.OutlierCount,
            Settings = new() { LevelCount = fit.LevelCount, Exposure = exposure },
            Exposure = exposure,
            NoiseModel = fit.NoiseModel,
            Baseline = fit.Baseline,
            Hum = fit.Hum,
        };
        return new(filtered, states, chances);
    }
}

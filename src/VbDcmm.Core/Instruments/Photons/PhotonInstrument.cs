using MathNet.Numerics;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Photon by photon. A level is each colour's share of the molecule's own photons. The levels start from the data, in rising order,
/// so <c>new Model(kinetics, new PhotonInstrument(streams, levels))</c> climbs from an empty estimate.
/// </summary>
internal sealed record PhotonInstrument : IInstrument
{
    // Starts come from the colours in runs of this many photons.
    private const int RunLength = 16;

    // A thread takes at least this many photons at a time, in whole batches of the widest vector.
    private const int GroupPhotons = 30_000, GroupStep = 8;

    private readonly Lazy<double[]> runShares;

    /// <param name="streams">One molecule each, all with a tick time or all without, and all with the same dyes.</param>
    /// <param name="levelCount">N.</param>
    /// <param name="set">The colours; null for the dyes.</param>
    /// <param name="blinks">Whether the acceptor may be dark. The colours must then have the direct photons.</param>
    public PhotonInstrument(IEnumerable<PhotonStream> streams, int levelCount, ColourSet? set = null, bool blinks = false)
    {
        // Longest first, so that the lanes of a batch end together. They are also made in that order, so that a pass reads memory in sequence.
        Photons = [.. streams.OrderByDescending(stream => stream.DonorLaserCount)
            .ThenBy(stream => stream.Name, StringComparer.Ordinal)
            .Select(stream => new PhotonRecording(stream, set ?? ColourSet.Of(stream)))
            .OrderByDescending(photons => photons.Length)
            .ThenBy(photons => photons.Stream.Name, StringComparer.Ordinal)
            .ThenBy(photons => photons.Duration)
            .ThenBy(photons => photons.Stream.AcceptorCount)];
        Check();
        Recordings = [.. Photons.Select(photons => new Recording(photons.Stream.Name, photons.Stream.Variables, photons.Duration))];
        Resolution = Photons.Sum(photons => photons.Duration) / Photons.Sum(photons => Math.Max(0, photons.Length - 1L));
        Groups = Group(Photons);
        SharedCorrections = Photons.All(photons => photons.Stream.Corrections == Photons[0].Stream.Corrections) ? Photons[0].Stream.Corrections : null;
        runShares = new(() => [.. Photons.SelectMany(RunShares).Order()]);
        Colours = new(Photons[0].Set, levelCount, blinks);
    }

    /// <summary>In the order of <see cref="Recordings"/>.</summary>
    public PhotonRecording[] Photons { get; }

    public IReadOnlyList<Recording> Recordings { get; }

    public ColourModel Colours { get; init; }

    public int LevelCount => Colours.LevelCount;

    /// <summary>Whether each molecule has its own levels. That takes long recordings.</summary>
    public bool LevelsScatter { get; init; }

    /// <summary>The mean gap between photons.</summary>
    public double Resolution { get; }

    public IReadOnlyList<Parameter> Parameters => [.. Colours.Parameters(StartShare, LevelsScatter), .. Colours.Blinks ? Blinking.Parameters(Resolution) : []];

    /// <summary>The recordings that one thread takes at a time. They do not depend on the threads, so neither do the sums.</summary>
    public IReadOnlyList<Range> Groups { get; }

    /// <summary>Each recording's ln L if it holds two molecules; null to take all for one.</summary>
    public double[]? AsPairs { get; init; }

    /// <summary>Null if the levels are equally bright.</summary>
    public BrightnessBias? Bias { get; init; }

    /// <summary>Null if they differ between the streams.</summary>
    public PhotonCorrections? SharedCorrections { get; }

    /// <summary>The same photons with other levels, at no cost.</summary>
    public PhotonInstrument WithLevels(int levelCount, bool levelsScatter = false) =>
        this with { Colours = Colours with { LevelCount = levelCount }, LevelsScatter = levelsScatter, AsPairs = null, Bias = null };

    /// <summary>The FRET efficiency that a value of a level's first parameter stands for, with the bursts' corrections if they all have the same.</summary>
    public double EfficiencyOf(double value) => (SharedCorrections ?? PhotonCorrections.None).EfficiencyOf(SpecialFunctions.Logistic(value));

    /// <summary>The values of <see cref="Parameters"/> as the photons' colours show them.</summary>
    public double[] Seeming(double[] values) => Bias?.Seeming(values) ?? values;

    /// <summary>The chain as the photons' colours show it, but for blinks.</summary>
    public Chain Seeming(Chain chain, int[] levels) => Bias?.Seeming(chain, levels) ?? chain;

    /// <summary>The chain that the photons come from. Its nodes have the shares of <see cref="RowsOf"/>.</summary>
    public Chain Emitting(Chain chain, int[] levels, double[] values) =>
        Colours.Blinks ? Blinking.At(values).WithTwins(Seeming(chain, levels)) : Seeming(chain, levels);

    /// <summary>From each node's level to the row of shares of each node of <see cref="Emitting"/>.</summary>
    public int[] RowsOf(int[] levels) => Colours.Blinks ? [.. levels, .. levels.Select(_ => LevelCount)] : levels;

    public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps)
    {
        int[] levels = [.. nodes.Select(node => node.Level)];
        return Lanes.Width switch
        {
            512 => new PhotonLikelihood<Lanes512<double>>(this, levels),
            256 => new PhotonLikelihood<Lanes256<double>>(this, levels),
            _ => new PhotonLikelihood<Lanes128<double>>(this, levels),
        };
    }

    /// <summary>The acceptors' share of the molecule's own photons under the donor's laser, run by run. Noise may put it outside 0 to 1.</summary>
    private static List<double> RunShares(PhotonRecording photons)
    {
        List<double> shares = [];
        double stray = 1 - (photons.StrayShares[0] / Math.Max(double.Epsilon, photons.StrayShares.Take(photons.Set.DyeCount).Sum()));
        (int count, double excess, double own) = (0, 0, 0);
        for (int photon = 0; photon < photons.Length; photon++)
        {
            if (photons.Colours[photon] < photons.Set.DyeCount)
            {
                (count, excess, own) = (count + 1, excess + Math.Min(1, (int)photons.Colours[photon]) - stray, own + photons.Weight(photon));
            }

            if (count == RunLength || (count > 0 && shares.Count == 0 && photon == photons.Length - 1))
            {
                shares.Add(stray + (excess / own));
                (count, excess, own) = (0, 0, 0);
            }
        }

        return shares;
    }

    private static List<Range> Group(PhotonRecording[] recordings)
    {
        List<Range> groups = [];
        long photons = 0;
        for (int start = 0, end = 1; end <= recordings.Length; end++)
        {
            photons += recordings[end - 1].Length;
            if (end == recordings.Length || (photons >= GroupPhotons && end % GroupStep == 0))
            {
                groups.Add(start..end);
                (start, photons) = (end, 0);
            }
        }

        return groups;
    }

    /// <summary>Levels start evenly spaced across the middle nine tenths of the runs' shares, and never on top of each other.</summary>
    private double StartShare(int level, int split)
    {
        double[] runs = runShares.Value;
        double low = Math.Clamp(runs[runs.Length / 20], 0.01, 0.79);
        double high = Math.Clamp(runs[runs.Length * 19 / 20], low + 0.2, 0.995);
        return split > 0 ? 0.5 : low + ((high - low) * (level + 0.5) / LevelCount);
    }

    private void Check()
    {
        if (!Photons.Any(photons => photons.Duration > 0))
        {
            throw new VbDcmmException(
                "TooFewPhotons", Photons.FirstOrDefault()?.Stream.Name ?? "The input", "No molecule has two photons under the donor's laser.",
                "Check -DonorDetector and -AcceptorDetector, and how the bursts were chosen.");
        }

        if (Photons.FirstOrDefault(photons => photons.Stream.TickTime is null) is { } untimed && Photons.Any(photons => photons.Stream.TickTime is not null))
        {
            throw new VbDcmmException("MixedTickTimes", untimed.Stream.Name, "It has no tick time, and others have.", "Give -TickTime on import.");
        }

        if (Photons.FirstOrDefault(photons => !photons.Stream.HasSecondAcceptor) is { } plain && Photons.Any(photons => photons.Stream.HasSecondAcceptor))
        {
            throw new VbDcmmException(
                "MixedColours", plain.Stream.Name, "It has two colours, and others have three.", "Fit each set by itself, or give each its own -Condition.");
        }
    }
}

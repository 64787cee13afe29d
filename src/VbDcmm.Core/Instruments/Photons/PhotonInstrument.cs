using MathNet.Numerics;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Photons;

/// <summary>Each photon's most probable node, and how probable that is. Only photons under the donor's laser are counted.</summary>
internal sealed record PhotonNodes(byte[] Nodes, float[] Chances);

/// <summary>
/// Photon by photon. A level is the acceptor's share of the molecule's own photons; its parameter is the log odds of that, and starts
/// from the data, in rising order. So <c>new Model(kinetics, new PhotonInstrument(streams, levels))</c> climbs from an empty estimate.
/// </summary>
internal sealed class PhotonInstrument : IInstrument
{
    /// <summary>The prior width of a level's log odds: 95% of it lies between shares of 0.02 and 0.98.</summary>
    public const double LevelWidth = 2;

    // The spread of a level's log odds between molecules that is expected beforehand: 0.025 in FRET.
    private const double LevelScatter = 0.1;

    // Starts come from the colours in runs of this many photons.
    private const int RunLength = 16;

    // A thread takes at least this many photons at a time, in whole batches of the widest vector.
    private const int GroupPhotons = 30_000, GroupStep = 8;

    private readonly double[] runShares;

    /// <param name="streams">One molecule each, all with a tick time or all without.</param>
    /// <param name="levelCount">N.</param>
    /// <param name="levelsScatter">Whether each molecule has its own levels. That takes long recordings.</param>
    public PhotonInstrument(IEnumerable<PhotonStream> streams, int levelCount, bool levelsScatter = false)
    {
        // Longest first, so that the lanes of a batch end together. They are also made in that order, so that a pass reads memory in sequence.
        Photons = [.. streams.OrderByDescending(stream => stream.DonorCount + stream.AcceptorCount)
            .ThenBy(stream => stream.Name, StringComparer.Ordinal)
            .Select(stream => new PhotonRecording(stream))
            .OrderByDescending(photons => photons.Length)
            .ThenBy(photons => photons.Stream.Name, StringComparer.Ordinal)
            .ThenBy(photons => photons.Duration)
            .ThenBy(photons => photons.Stream.AcceptorCount)];
        Check();
        Recordings = [.. Photons.Select(photons => new Recording(photons.Stream.Name, photons.Stream.Variables, photons.Duration))];
        Resolution = Photons.Sum(photons => photons.Duration) / Photons.Sum(photons => Math.Max(0, photons.Length - 1L));
        Groups = Group(Photons);
        SharedCorrections = Photons.All(photons => photons.Stream.Corrections == Photons[0].Stream.Corrections) ? Photons[0].Stream.Corrections : null;
        runShares = [.. Photons.SelectMany(RunShares).Order()];
        Parameters = LevelParameters(levelCount, levelsScatter);
    }

    private PhotonInstrument(PhotonInstrument other, int levelCount, bool levelsScatter)
    {
        (Photons, Recordings, Resolution, Groups, runShares) = (other.Photons, other.Recordings, other.Resolution, other.Groups, other.runShares);
        SharedCorrections = other.SharedCorrections;
        Parameters = LevelParameters(levelCount, levelsScatter);
    }

    /// <summary>In the order of <see cref="Recordings"/>.</summary>
    public PhotonRecording[] Photons { get; }

    public IReadOnlyList<Recording> Recordings { get; }

    public int LevelCount => Parameters.Count;

    /// <summary>The mean gap between photons.</summary>
    public double Resolution { get; }

    public IReadOnlyList<Parameter> Parameters { get; }

    public bool LevelsScatter => Parameters[0].Scatter > 0;

    /// <summary>The recordings that one thread takes at a time. They do not depend on the threads, so neither do the sums.</summary>
    public IReadOnlyList<Range> Groups { get; }

    /// <summary>Each recording's ln L if it holds two molecules; null to take all for one.</summary>
    public double[]? AsPairs { get; private init; }

    public static string LevelName(int level) => Invariant($"#level {level}");

    /// <summary>The acceptor's share of the molecule's own photons on each level, from the values of <see cref="Parameters"/>.</summary>
    public static double[] SharesOf(double[] values) => Array.ConvertAll(values, SpecialFunctions.Logistic);

    /// <summary>The same photons with other levels, at no cost.</summary>
    public PhotonInstrument WithLevels(int levelCount, bool levelsScatter = false) => new(this, levelCount, levelsScatter);

    /// <summary>The same, allowing for bursts that hold two molecules.</summary>
    /// <param name="single">One molecule's chain, with a node for each level, at equilibrium.</param>
    /// <param name="values">Of <see cref="Parameters"/>.</param>
    /// <param name="workers">The threads.</param>
    public PhotonInstrument WithPairs(Chain single, double[] values, Workers workers) =>
        new(this, LevelCount, LevelsScatter) { AsPairs = Coincidence.LogLikelihoods(this, single, SharesOf(values), workers) };

    /// <summary>The FRET efficiency that a value of a level's parameter stands for, with the bursts' corrections if they all have the same.</summary>
    public double EfficiencyOf(double value) => (SharedCorrections ?? PhotonCorrections.None).EfficiencyOf(SpecialFunctions.Logistic(value));

    /// <summary>Null if they differ between the streams.</summary>
    public PhotonCorrections? SharedCorrections { get; }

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

    /// <summary>Each recording's photons, decoded with the parameters of a pass.</summary>
    public PhotonNodes[] Decode(Pass pass, IReadOnlyList<Node> nodes, Workers workers)
    {
        int[] levels = [.. nodes.Select(node => node.Level)];
        var decoded = new PhotonNodes[Photons.Length];
        workers.For(Groups.Count, group =>
        {
            Dictionary<(int Chain, double Tick), LadderSweep> ladders = [];
            for (int index = Groups[group].Start.Value; index < Groups[group].End.Value; index++)
            {
                (int Chain, double Tick) key = (pass.ChainOf[index], Photons[index].Stream.Tick);
                ladders[key] = ladders.GetValueOrDefault(key) ?? new(pass.Chains[key.Chain], levels, key.Tick);
                decoded[index] = MostProbable(ladders[key].Run(new(Photons[index], SharesOf(pass.Values[index])), workers.Cancellation), nodes);
            }
        });
        return decoded;
    }

    /// <summary>The most probable level and the most probable state are found apart, so that doubt of one does not move the other.</summary>
    private static PhotonNodes MostProbable(double[] chances, IReadOnlyList<Node> nodes)
    {
        Node[] all = [.. nodes];
        int count = chances.Length / all.Length;
        var result = new PhotonNodes(new byte[count], new float[count]);
        double[] ofLevel = new double[all.Max(node => node.Level) + 1], ofState = new double[all.Max(node => node.State) + 1];
        for (int photon = 0; photon < count; photon++)
        {
            Array.Clear(ofLevel);
            Array.Clear(ofState);
            for (int node = 0; node < all.Length; node++)
            {
                ofLevel[all[node].Level] += chances[(photon * all.Length) + node];
                ofState[all[node].State] += chances[(photon * all.Length) + node];
            }

            int best = 0;
            for (int node = 1; node < all.Length; node++)
            {
                bool better = (ofLevel[all[node].Level], ofState[all[node].State]).CompareTo((ofLevel[all[best].Level], ofState[all[best].State])) > 0;
                best = better ? node : best;
            }

            result.Nodes[photon] = (byte)best;
            result.Chances[photon] = (float)ofLevel[all[best].Level];
        }

        return result;
    }

    private static IEnumerable<double> RunShares(PhotonRecording photons)
    {
        int runs = photons.Length == 0 ? 0 : Math.Max(1, photons.Length / RunLength);
        return Enumerable.Range(0, runs).Select(run => photons.Share(run * RunLength, run == runs - 1 ? photons.Length : (run + 1) * RunLength));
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
    private Parameter[] LevelParameters(int count, bool scatter)
    {
        double low = Math.Clamp(runShares[runShares.Length / 20], 0.01, 0.79);
        double high = Math.Clamp(runShares[runShares.Length * 19 / 20], low + 0.2, 0.995);
        return [.. Enumerable.Range(0, count).Select(level => new Parameter(LevelName(level), 0, LevelWidth)
        {
            Start = SpecialFunctions.Logit(low + ((high - low) * (level + 0.5) / count)),
            Scatter = scatter ? LevelScatter : 0,
            LongestStep = 1,
        })];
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
    }
}

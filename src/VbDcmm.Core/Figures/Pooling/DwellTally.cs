using System.Runtime.InteropServices;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>The dwells of one state in one level, as a single exponential.</summary>
internal sealed record DwellPart(int State, double Exits, double Watched)
{
    /// <summary>How many of them outlast this many frames.</summary>
    public double Outlasting(int frames) => Exits == 0 ? 0 : Exits * Math.Pow(1 - (Exits / Watched), frames);
}

/// <summary>The dwells in one level, of one trace or of many with the same levels and frame time.</summary>
internal sealed class DwellTally
{
    public const double PhiStep = 0.1;
    public const int PhiBins = 45;

    // Dwells whose start was seen, by length in frames; those whose end was not, by minus the steps that they survived.
    private readonly Dictionary<int, long> lengths = [];
    private double exits, watched;

    /// <summary>The chance of leaving in a frame, fitted as Measure-DwellTime fits it.</summary>
    public double ExitProbability => exits / watched;

    /// <summary>The dwells that were seen to end, and the steps that were watched.</summary>
    public DwellPart Whole => new(0, exits, watched);

    /// <summary>Each trace's states: the dwells that were seen to end, and the steps that were watched.</summary>
    public List<DwellPart> Parts { get; } = [];

    /// <summary>Histograms of phi20, which cannot exceed the root of 19: of whole traces, and of the pieces between switches.</summary>
    public int[] WholePhi { get; } = new int[PhiBins];

    public int[] CutPhi { get; } = new int[PhiBins];

    public static DwellTally[] Empty(int levelCount) => [.. Enumerable.Range(0, levelCount).Select(_ => new DwellTally())];

    /// <summary>A tally for each level of a trace.</summary>
    public static DwellTally[] Of(FilteredTrace filtered, FramePath? states)
    {
        DwellTally[] tallies = Empty(filtered.LevelCount);
        List<DwellTime> dwells = DwellTime.List(filtered);
        for (int i = 1; i < dwells.Count; i++)
        {
            if (dwells[i - 1].NextLevel is not null)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(
                    tallies[dwells[i].Level - 1].lengths, dwells[i].Censored ? -dwells[i].Steps : dwells[i].FrameCount, out _)++;
            }
        }

        foreach ((int key, DwellSample sample) in Samples(dwells, tallies.Length))
        {
            (tallies[key].exits, tallies[key].watched) = (sample.Waits.Count, sample.Steps.Sum());
            Bin(sample.Phi20, tallies[key].WholePhi);
        }

        foreach ((int key, DwellSample sample) in states is null ? [] : Samples(DwellTime.List(filtered, states, cut: true), tallies.Length))
        {
            (int state, int level) = Math.DivRem(key, tallies.Length);
            Bin(sample.Phi20, tallies[level].CutPhi);
            tallies[level].Parts.Add(new(state, sample.Waits.Count, sample.Steps.Sum()));
        }

        return tallies;
    }

    public static void Add(DwellTally[] sums, DwellTally[] more)
    {
        for (int level = 0; level < sums.Length; level++)
        {
            sums[level].Add(more[level]);
        }
    }

    private void Add(DwellTally other)
    {
        (exits, watched) = (exits + other.exits, watched + other.watched);
        Parts.AddRange(other.Parts);
        foreach ((int length, long count) in other.lengths)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(lengths, length, out _) += count;
        }

        for (int bin = 0; bin < PhiBins; bin++)
        {
            WholePhi[bin] += other.WholePhi[bin];
            CutPhi[bin] += other.CutPhi[bin];
        }
    }

    /// <summary>The whole dwells that are longer than <paramref name="after"/> frames, and at most <paramref name="upTo"/>.</summary>
    public long CountBetween(int after, int upTo) => lengths.Where(pair => pair.Key > after && pair.Key <= upTo).Sum(pair => pair.Value);

    /// <summary>Kaplan and Meier's estimate, which allows for dwells cut short: the share that outlast each length at which any ended.</summary>
    public List<(int Frames, double Share)> Survival()
    {
        List<(int, double)> curve = [];
        (double atRisk, double share) = (lengths.Values.Sum(), 1);
        foreach (int frames in lengths.Keys.Select(Math.Abs).Distinct().Order())
        {
            long ended = frames == 0 ? 0 : lengths.GetValueOrDefault(frames);
            if (ended > 0)
            {
                curve.Add((frames, share *= 1 - (ended / atRisk)));
            }

            atRisk -= ended + lengths.GetValueOrDefault(-frames);
        }

        return curve;
    }

    /// <summary>The samples by state * levels + level, with state 0 for dwells that were not cut.</summary>
    private static Dictionary<int, DwellSample> Samples(List<DwellTime> dwells, int levelCount)
    {
        Dictionary<int, DwellSample> samples = [];
        for (int i = 0, piece = 0; i < dwells.Count; i++)
        {
            piece += i > 0 && dwells[i].State != dwells[i - 1].State ? 1 : 0;
            (CollectionsMarshal.GetValueRefOrAddDefault(samples, ((dwells[i].State ?? 0) * levelCount) + dwells[i].Level - 1, out _) ??= new(levelCount))
                .Add(dwells[i], 0, piece);
        }

        return samples;
    }

    private static void Bin(List<double> values, int[] bins)
    {
        foreach (double value in values)
        {
            bins[(int)(value / PhiStep)]++;
        }
    }
}

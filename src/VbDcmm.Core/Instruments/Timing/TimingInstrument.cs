using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov.Frames;
using VbDcmm.Markov.Symbols;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Instruments.Timing;

/// <summary>One molecule's signal, reduced to the nearest level of each bin.</summary>
/// <param name="Recording">Its name, conditions and duration.</param>
/// <param name="Symbols">Each bin's level, from 1; 0 where it is missing.</param>
/// <param name="BinTime">The length of a bin, in the unit of the rates.</param>
/// <param name="Widths">The noise of a bin on each level, on the scale of the shared levels.</param>
internal sealed record TimedRecording(Recording Recording, byte[] Symbols, double BinTime, double[] Widths);

/// <summary>
/// Sees only which level each bin of a signal is nearest to. The shape of the noise is then hidden from the kinetics, which can
/// explain nothing but the timing of the jumps. A bin is treated as a camera's frame, so dwells shorter than a bin are allowed for.
/// </summary>
internal sealed class TimingInstrument : IInstrument
{
    // The prior width of the logarithm of a factor on the measured widths.
    private const double WidthFactorPrior = 0.25;

    // Its expected scatter between molecules. Without it, the misread bins of the noisiest molecules would pass for a state.
    private const double WidthScatter = 0.1;

    private readonly Lazy<PackedSymbols[]> packed;

    /// <param name="recordings">In an order that does not depend on the input's.</param>
    /// <param name="levels">The shared levels, rising.</param>
    /// <param name="averaged">Whether a bin is a mean, and not one instant.</param>
    public TimingInstrument(TimedRecording[] recordings, double[] levels, bool averaged)
    {
        (Timed, Levels, Averaged) = (recordings, levels, averaged);
        Recordings = Array.ConvertAll(recordings, timed => timed.Recording);
        Resolution = recordings.Select(timed => timed.BinTime).Order().ElementAt(recordings.Length / 2);
        double scatter = recordings.Length > 1 ? WidthScatter : 0;
        Parameters =
        [
            .. Enumerable.Range(0, ReadingChances.SideCount(levels.Length))
                .Select(side => new Parameter(Invariant($"#width factor {side}"), 0, WidthFactorPrior) { LongestStep = 0.5, Scatter = scatter }),
            .. levels.Select((_, level) => new Parameter(Invariant($"#wild bins {level}"), PriorMean: -8, PriorWidth: 2)),
        ];
        packed = new(() => Array.ConvertAll(recordings, timed => PackedSymbols.Of(timed.Symbols, levels.Length + 1)));
    }

    public TimedRecording[] Timed { get; }

    public double[] Levels { get; }

    public bool Averaged { get; }

    public PackedSymbols[] Packed => packed.Value;

    public IReadOnlyList<Recording> Recordings { get; }

    public int LevelCount => Levels.Length;

    public double Resolution { get; }

    /// <summary>With more, successive readings are independent.</summary>
    public double MostJumps => 3;

    /// <summary>
    /// For each side of a level, the logarithm of a factor on its widths; then for each level, the log odds that a bin is read as any level at random.
    /// </summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps)
    {
        int[] nodeLevels = [.. nodes.Select(node => node.Level)];
        var plan = new FrameSeriesPlan(nodeLevels, Step.Neighbours(nodes.Count, steps), Averaged ? Levels : [], ReadingChances.PartsPerGap);
        return Lanes.Width switch
        {
            512 => new TimingLikelihood<Lanes512<float>, Lanes512<double>>(this, plan, nodeLevels),
            256 => new TimingLikelihood<Lanes256<float>, Lanes256<double>>(this, plan, nodeLevels),
            _ => new TimingLikelihood<Lanes128<float>, Lanes128<double>>(this, plan, nodeLevels),
        };
    }

    /// <summary>Of the bins that lie on a level, those that are read as another: the mean over the recordings, for the worst level.</summary>
    /// <param name="values">Each recording's, of <see cref="Parameters"/>.</param>
    public double MisreadShare(double[][] values)
    {
        double[][] chances = [.. values.Select((own, recording) => ChancesOf(recording, own).Chances)];
        return Enumerable.Range(0, LevelCount).Max(level => chances.Average(own => 1 - own[level * (LevelCount + 1)]));
    }

    /// <summary>How one recording's bins are read, with these values of <see cref="Parameters"/>.</summary>
    public ReadingChances ChancesOf(int recording, double[] values) => new(Levels, Timed[recording].Widths, values, Averaged);
}

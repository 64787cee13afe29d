using MathNet.Numerics.Statistics;

namespace VbDcmm.Results;

/// <summary>What the fit needs of the dwells in one level (and state), gathered trace by trace.</summary>
internal sealed class DwellSample(int levelCount)
{
    private const int BlockSize = 20;

    private readonly List<double> block = [];
    private int waited, lastTrace = -1, lastPiece = -1;

    public int TraceCount { get; private set; }

    public int DwellCount { get; private set; }

    public int CensoredCount { get; private set; }

    /// <summary>The steps from this level to each, stays included.</summary>
    public double[] Steps { get; } = new double[levelCount];

    /// <summary>
    /// The steps watched from one exit to the next. A dwell whose end was not seen is joined to the one after it: if dwells
    /// have no memory, these waits are exactly geometric, whatever the censoring.
    /// </summary>
    public List<int> Waits { get; } = [];

    /// <summary>The steps watched after each trace's last exit.</summary>
    public List<int> OpenWaits { get; } = [];

    /// <summary>How many dwells there are of each length and kind of censoring.</summary>
    public Dictionary<DwellLength, int> Lengths { get; } = [];

    public List<double> Phi20 { get; } = [];

    /// <param name="dwell">The next dwell.</param>
    /// <param name="trace">Tells the traces apart.</param>
    /// <param name="piece">Tells apart the stretches of trace that a block of phi20 must stay within.</param>
    public void Add(DwellTime dwell, int trace, int piece)
    {
        if (trace != lastTrace)
        {
            (lastTrace, waited) = (trace, 0);
            TraceCount++;
            OpenWaits.Add(0);
        }

        DwellCount++;
        var length = new DwellLength(dwell.Steps - (dwell.NextLevel is null ? 0 : 1), dwell.Entered, Left: dwell.NextLevel is not null);
        Lengths[length] = Lengths.GetValueOrDefault(length) + 1;
        waited += dwell.Steps;
        Steps[dwell.Level - 1] += dwell.Steps;
        if (dwell.NextLevel is int next)
        {
            Steps[dwell.Level - 1]--;
            Steps[next - 1]++;
            Waits.Add(waited);
            waited = 0;
        }

        OpenWaits[^1] = waited;
        if (piece != lastPiece || block.Count == BlockSize)
        {
            lastPiece = piece;
            block.Clear();
        }

        if (dwell.Censored)
        {
            CensoredCount++;
            return;
        }

        block.Add(dwell.Duration);
        if (block.Count == BlockSize)
        {
            Phi20.Add(block.PopulationStandardDeviation() / block.Mean());
        }
    }
}

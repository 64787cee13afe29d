using System.Runtime.CompilerServices;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Simulation;

namespace VbDcmm.Instruments.Timing;

/// <summary>Whether a fit of any kinetics by timing reproduces the levels that its bins were read as.</summary>
internal static class TimingChecks
{
    public static ModelCheck[] Run(Fit fit, CheckContext context)
    {
        var instrument = (TimingInstrument)fit.Model.Instrument;
        var excerpt = Excerpt.Of(Array.ConvertAll(instrument.Timed, timed => timed.Symbols.Length));
        int[] lengths = [.. excerpt.SelectMany(molecule => molecule.Stretches, (_, stretch) => stretch.Length)];
        int[] lags = Correlogram.Octaves(lengths.Max());
        (DwellTally Dwells, Correlogram Levels)[] tallies = context.Tally(Excerpt.CopyCount(lengths.Sum()), random =>
        {
            (var dwells, var levels) = (new DwellTally(instrument.LevelCount), new Correlogram(lags));
            foreach ((int recording, (int Start, int Length)[] stretches) in excerpt)
            {
                TimedRecording timed = instrument.Timed[recording];
                ChainWalk? walk = random is null ? null : new(fit.DrawChain(recording, random), timed.BinTime, random);
                foreach ((int start, int length) in stretches)
                {
                    byte[] symbols = timed.Symbols[start..(start + length)];
                    if (walk is not null)
                    {
                        Simulate(fit, recording, walk, start, symbols, random!);
                    }

                    dwells.Add(symbols, timed.BinTime / context.Resolution);
                    levels.Add(ValuesOf(symbols, instrument.Levels));
                }

                dwells.EndMolecule();
            }

            return (dwells.Finish(), levels);
        });
        ModelCheck? relaxation = CorrelationChecks.Autocorrelation(context, Array.ConvertAll(tallies, tally => tally.Levels));
        return [.. relaxation is null ? [] : new[] { relaxation }, .. DwellChecks.Rows(context, Array.ConvertAll(tallies, tally => tally.Dwells))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] ValuesOf(byte[] symbols, double[] levels)
    {
        float[] values = new float[symbols.Length];
        for (int t = 0; t < values.Length; t++)
        {
            values[t] = symbols[t] == 0 ? float.NaN : (float)levels[symbols[t] - 1];
        }

        return values;
    }

    /// <summary>Replaces each symbol that is not missing by one that the fit might give.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Simulate(Fit fit, int recording, ChainWalk walk, int start, byte[] symbols, SeededRandom random)
    {
        var instrument = (TimingInstrument)fit.Model.Instrument;
        int n = instrument.LevelCount;
        int[] levelOf = [.. fit.Model.Kinetics.Nodes.Select(node => node.Level)];
        ReadingChances reading = instrument.ChancesOf(recording, fit.Posterior.Pass.Values[recording]);
        while (walk.NextJump <= start)
        {
            walk.Jump();
        }

        for (int t = 0, end = start + 1; t < symbols.Length; t++, end++)
        {
            int first = levelOf[walk.Node];
            (double mean, bool stays) = (instrument.Levels[first], true);
            while (walk.NextJump < end)
            {
                (double left, int before) = (end - walk.NextJump, levelOf[walk.Node]);
                walk.Jump();
                mean += left * (instrument.Levels[levelOf[walk.Node]] - instrument.Levels[before]);
                stays &= levelOf[walk.Node] == first;
            }

            int kind = stays || !instrument.Averaged ? levelOf[walk.Node] : reading.PartAt(mean);
            symbols[t] = symbols[t] == 0 ? (byte)0 : (byte)(1 + random.Pick(reading.Chances.AsSpan(kind * n, n), total: 1));
        }
    }
}

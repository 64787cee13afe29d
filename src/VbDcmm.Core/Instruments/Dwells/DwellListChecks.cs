using System.Runtime.CompilerServices;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// Whether a fit of any kinetics to dwell lists reproduces them. Only dwells within groups count, in the data and the copies.
/// </summary>
internal static class DwellListChecks
{
    // More conditions than this are checked together.
    private const int MostConditions = 8;

    // So many dwells give a share to about a quarter of its tolerance. They are taken in even pieces from all over the lists.
    private const int MostDwells = 3000, PieceLength = 500;

    // A copy of a scheme that flickers very fast ends after this many jumps. A short copy only makes a check more lenient.
    private const int MostJumps = 2_000_000;

    private const int Copies = 19;

    /// <summary>A row for each check under each condition.</summary>
    /// <param name="fit">Any kinetics, with a <see cref="DwellInstrument"/>.</param>
    /// <param name="context">Its condition and resolution are set here.</param>
    /// <param name="conditionOf">The label of a list's condition.</param>
    public static ModelCheck[] Run(Fit fit, CheckContext context, Func<DwellList, string?> conditionOf)
    {
        DwellList[] lists = ((DwellInstrument)fit.Model.Instrument).Lists;
        bool pooled = lists.DistinctBy(conditionOf).Count() > MostConditions;
        var conditions = lists.GroupBy(list => pooled ? null : conditionOf(list)).ToArray();
        int[] levels = [.. fit.Model.Kinetics.Nodes.Select(node => node.Level + 1)];
        int PlaceOf(DwellList list) => Array.FindIndex(lists, other => ReferenceEquals(other, list));
        return [.. conditions.SelectMany(condition =>
        {
            CheckContext own = context with { Condition = condition.Key, Resolution = condition.Min(list => list.DeadTime) };
            Molecule[] molecules = [.. Excerpts([.. condition]).Select(part => new Molecule(part.Key, [.. part], PlaceOf(part.Key)))];
            DwellTally[] tallies = own.Tally(Copies, random => Tally(fit, molecules, levels, own.Resolution, random));
            return DwellChecks.Rows(own, tallies).Select(row => AmongSeveral(row, conditions.Length));
        })];
    }

    /// <summary>Bonferroni's correction, so that a right model does not fail more often for having more conditions.</summary>
    private static ModelCheck AmongSeveral(ModelCheck row, int count)
    {
        double chance = Math.Min(1, count * row.PValue);
        return chance < Comparison.Significance ? row with { PValue = chance } : row with { PValue = chance, Passed = true, Advice = "" };
    }

    private static IEnumerable<IGrouping<DwellList, DwellGroup>> Excerpts(DwellList[] lists)
    {
        (DwellList List, DwellGroup Piece)[] pieces =
        [
            .. from list in lists
               from whole in list.Groups
               from start in Enumerable.Range(0, ((whole.Length - 1) / PieceLength) + 1).Select(piece => piece * PieceLength)
               let length = Math.Min(PieceLength, whole.Length - start)
               select (list, new DwellGroup(whole.Start + start, length, start + length == whole.Length ? whole.End : GroupEnd.Whole)),
        ];
        double share = Math.Min(1, MostDwells / pieces.Sum(entry => (double)entry.Piece.Length));
        return pieces.Where((_, place) => Math.Floor((place + 1) * share) > Math.Floor(place * share))
            .GroupBy(entry => entry.List, entry => entry.Piece, (IEqualityComparer<DwellList>)ReferenceEqualityComparer.Instance);
    }

    /// <summary>Of a copy that is made from these random numbers, or without them of the data.</summary>
    private static DwellTally Tally(Fit fit, Molecule[] molecules, int[] levels, double unit, SeededRandom? random)
    {
        var tally = new DwellTally(levels.Max());
        int jumpsLeft = MostJumps;
        foreach ((DwellList list, DwellGroup[] pieces, int recording) in molecules)
        {
            Copier? copier = random is null ? null : new(new(fit.DrawChain(recording, random), 1, random), levels, list, jumpsLeft);
            foreach (DwellGroup piece in pieces)
            {
                if (copier is not null)
                {
                    copier.Copy(piece, tally, unit);
                    continue;
                }

                tally.Break();
                for (int dwell = piece.Start; dwell < piece.Start + piece.Length; dwell++)
                {
                    tally.Add(list.Levels[dwell] - 1, OnGrid(list, list.Durations[dwell]) / unit);
                }
            }

            jumpsLeft = copier?.JumpsLeft ?? 0;
            tally.EndMolecule();
        }

        return tally.Finish();
    }

    /// <summary>So that rounding cannot put equal numbers of samples in different bins.</summary>
    private static double OnGrid(DwellList list, double time) => list.FrameTime is double step ? Math.Round(time / step) * step : time;

    private sealed record Molecule(DwellList List, DwellGroup[] Pieces, int Recording);

    /// <summary>One molecule's dwells, with a list's sampling, dead time and critical time imposed as they come.</summary>
    private sealed class Copier(ChainWalk walk, int[] levels, DwellList list, int jumps)
    {
        private double now, start;
        private int level;

        public int JumpsLeft { get; private set; } = jumps;

        /// <summary>
        /// A piece that is cut off is copied for as long a time. Any other is copied for as many dwells that are not shut.
        /// </summary>
        public void Copy(DwellGroup piece, DwellTally tally, double unit)
        {
            bool timed = piece.End == GroupEnd.CutOff;
            double time = timed ? RowMath.Sum(list.Durations.Span.Slice(piece.Start, piece.Length)) : double.PositiveInfinity;
            int openings = timed ? int.MaxValue : piece.Length - list.Levels.Span.Slice(piece.Start, piece.Length).Count(1);
            bool endsShut = list.Levels[piece.Start + piece.Length - 1] == 1;

            // With a critical time, pieces run on from one to the next, and the copy's own long shut times part them.
            if (timed || list.CriticalTime is null)
            {
                tally.Break();
                while (level != list.Levels[piece.Start] && JumpsLeft > 0)
                {
                    Next();
                }
            }

            while (time >= list.DeadTime && (openings > 0 || (level == 1 && endsShut)) && Next() is ( > 0, _) dwell)
            {
                if (dwell.Level == 1 && dwell.Length >= list.CriticalTime)
                {
                    tally.Break();
                    continue;
                }

                tally.Add(dwell.Level - 1, OnGrid(list, Math.Min(dwell.Length, time)) / unit);
                (time, openings) = (time - dwell.Length, openings - (dwell.Level == 1 ? 0 : 1));
            }
        }

        /// <summary>Ends the dwell in progress. Its level is 0 if no jumps are left.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private (int Level, double Length) Next()
        {
            while (JumpsLeft > 0)
            {
                (int entered, double since) = (levels[walk.Node], now);
                while (levels[walk.Node] == entered && JumpsLeft > 0)
                {
                    now = list.FrameTime is double step ? Math.Max(walk.NextJump, Math.Ceiling(walk.NextJump / step) * step) : walk.NextJump;
                    for (; walk.NextJump <= now && JumpsLeft > 0; JumpsLeft--)
                    {
                        walk.Jump();
                    }
                }

                if (entered != level && now - since >= list.DeadTime)
                {
                    (int Level, double Length) ended = (level, since - start);
                    (level, start) = (entered, since);
                    if (ended.Level > 0)
                    {
                        return ended;
                    }
                }
            }

            return (0, 0);
        }
    }
}

using System.Runtime.CompilerServices;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>One dwell's place in the tables. Levels count from 0.</summary>
internal readonly record struct PreparedDwell(Stencil Stencil, byte Level, byte NextLevel, bool IsLast, bool IsCutOff);

/// <summary>All of a dwell list that does not depend on the rates. Times are in dead times.</summary>
internal sealed class PreparedDwells
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PreparedDwells(DwellList list, int levelCount)
    {
        List = list;
        LongestGroup = list.Groups.Max(group => group.Length);
        HasCutOff = list.Groups.Any(group => group.End == GroupEnd.CutOff);
        Dwells = new PreparedDwell[list.DwellCount];
        DecayTimes = new double[levelCount];
        Pieces = new int[levelCount];
        Array.Fill(Pieces, TimeGrid.ExactPieces);
        foreach (DwellGroup group in list.Groups)
        {
            for (int i = group.Start, last = group.Start + group.Length - 1; i <= last; i++)
            {
                // A dwell that is cut off may have ended within the last dead time, unseen.
                bool cutOff = i == last && group.End == GroupEnd.CutOff;
                int level = list.Levels[i] - 1;
                double time = Math.Max(0, (list.Durations[i] / list.DeadTime) - (cutOff ? 2 : 1));
                Dwells[i] = new(TimeGrid.At(time), (byte)level, (byte)(i == last ? 0 : list.Levels[i + 1] - 1), i == last, cutOff);
                DecayTimes[level] += cutOff || TimeGrid.PieceOf(time) >= TimeGrid.ExactPieces ? time : 0;
                Pieces[level] = Math.Max(Pieces[level], TimeGrid.PieceOf(time) + 1);
                LogUnit -= cutOff ? 0 : Math.Log(list.DeadTime);
            }
        }

        if (list.Burst)
        {
            CriticalTime = (list.CriticalTime!.Value / list.DeadTime) - 1;
            Pieces[0] = Math.Max(Pieces[0], TimeGrid.PieceOf(CriticalTime) + 1);
            DecayTimes[0] += CriticalTime * list.Groups.Count(group => group.End == GroupEnd.Burst);
        }
    }

    public DwellList List { get; }

    public int LongestGroup { get; }

    public bool HasCutOff { get; }

    /// <summary>In the list's order. Those outside its groups are blank.</summary>
    public PreparedDwell[] Dwells { get; }

    /// <summary>For each level, the sum of the times that its tables' decay applies to.</summary>
    public double[] DecayTimes { get; }

    /// <summary>For each level, how many pieces of the grid are used.</summary>
    public int[] Pieces { get; }

    /// <summary>Added to ln L, for densities per second.</summary>
    public double LogUnit { get; }

    /// <summary>On the grid, for bursts.</summary>
    public double CriticalTime { get; }
}

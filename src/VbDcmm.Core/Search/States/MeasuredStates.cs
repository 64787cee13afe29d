using VbDcmm.Fitting;

namespace VbDcmm.Search.States;

/// <summary>Finds the states that are known by their dwells. One that jumps too fast is known only by its mean signal, as a level is.</summary>
internal static class MeasuredStates
{
    // A rest that is this many times as long as the dwells of the other states cannot be a part of one of them.
    private const double LongRest = 3;

    /// <summary>Those whose rates are all measured, and those that rest far longer than these do, however fast they come back.</summary>
    /// <param name="rates">Per unit of time.</param>
    /// <param name="fastestMeasured">The fastest rate that is measured.</param>
    public static IEnumerable<int> Of(StateStart rates, double fastestMeasured)
    {
        int n = rates.LevelCount;
        int[] states = [.. Enumerable.Range(0, rates.StateCount)];
        int[] slow = Array.FindAll(states, state => rates.Transitions[state].Max() <= fastestMeasured);
        double Jumps(int state, int level) => rates.Transitions[state].Skip(level * n).Take(n).Sum();
        double Switches(int state, int level) => states.Where(other => other != state).Sum(other => rates.Switches[state][other][level]);
        bool Rests(int state, int level) =>
            slow.Length > 0 && LongRest * (Jumps(state, level) + Switches(state, level)) < slow.Min(other => Jumps(other, level));
        return states.Where(state => slow.Contains(state) || Enumerable.Range(0, n).Any(level => Rests(state, level)));
    }
}

namespace VbDcmm.Results.Molecules;

/// <summary>What is counted on the decoded paths of an ensemble, molecule by molecule. States and levels count from 0.</summary>
internal sealed class PathEvents(IEnumerable<IMember> members)
{
    private readonly Tally[] molecules = [.. members.Select(member => Tally.Of(member.Sojourns()))];

    /// <summary>How long each molecule is seen.</summary>
    public double[] SeenTimes => Array.ConvertAll(molecules, molecule => molecule.Times.Values.Sum());

    public int Count(QuantityKey key) => molecules.Sum(molecule => molecule.Steps.GetValueOrDefault(key));

    public int[][] EachCount(QuantityKey[] keys) => Array.ConvertAll(molecules, molecule => Array.ConvertAll(keys, molecule.Steps.GetValueOrDefault));

    public int TransitionsIn(int state) => molecules
        .SelectMany(molecule => molecule.Steps)
        .Where(step => step.Key.Kind == QuantityKind.Transition && step.Key.State == state)
        .Sum(step => step.Value);

    public int VisitsTo(int state) => molecules.Sum(molecule => molecule.Visits.GetValueOrDefault(state));

    /// <summary>The molecules that visit a state.</summary>
    public int VisitorsOf(int state) => molecules.Count(molecule => molecule.Visits.ContainsKey(state));

    /// <summary>Of the time in one state.</summary>
    public double[] LevelShares(int state, int levelCount)
    {
        double[] times = [.. Enumerable.Range(0, levelCount).Select(level => molecules.Sum(molecule => molecule.Times.GetValueOrDefault((state, level))))];
        return Array.ConvertAll(times, time => time / times.Sum());
    }

    private sealed record Tally(Dictionary<QuantityKey, int> Steps, Dictionary<int, int> Visits, Dictionary<(int State, int Level), double> Times)
    {
        public static Tally Of(List<Sojourn> path)
        {
            var tally = new Tally([], [], []);
            (int State, int Level) last = (-1, -1);
            for (int place = 0; place < path.Count; place++)
            {
                (int State, int Level) now = (path[place].State - 1, path[place].Level - 1);
                if (now.Level >= 0)
                {
                    tally.Times[now] = tally.Times.GetValueOrDefault(now) + path[place].Duration;
                    tally.Add(last, now, afterGap: place == 0 || path[place - 1].Level == 0);
                    last = now;
                }
            }

            return tally;
        }

        private static void Raise<TKey>(Dictionary<TKey, int> counts, TKey key)
            where TKey : notnull => counts[key] = counts.GetValueOrDefault(key) + 1;

        /// <summary>States outlast gaps, so a switch counts across one. A transition does not.</summary>
        private void Add((int State, int Level) last, (int State, int Level) now, bool afterGap)
        {
            if (now.State != last.State)
            {
                Raise(Visits, now.State);
            }

            if (now.State != last.State && last.State >= 0)
            {
                Raise(Steps, QuantityKey.Switch(last.State, now.State));
                Raise(Steps, QuantityKey.Switch(last.State, now.State, now.Level));
            }

            if (now.Level != last.Level && !afterGap)
            {
                Raise(Steps, QuantityKey.Transition(last.State, last.Level, now.Level));
            }
        }
    }
}

using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Basins and the switches between them, however they were found, ready to become a <see cref="Landscape"/>.</summary>
/// <param name="Condition">The traces' condition.</param>
/// <param name="FrameTime">Null if rates and times are in frames.</param>
/// <param name="Transitions">What each of a basin's rates stands for, such as 1>2.</param>
/// <param name="Basins">In the order of their numbers.</param>
/// <param name="Switches">The counts, from basin by to basin, in row order. Two basins with none either way have no path.</param>
internal sealed record BasinNetwork(string? Condition, double? FrameTime, ValueList<string> Transitions, BasinNetwork.Node[] Basins, int[] Switches)
{
    private const double Significance = 0.05;

    /// <summary>A model's own switch rates, laid out like the counts. Without them, a rate is a count over a time.</summary>
    public double[]? SwitchRates { get; init; }

    /// <summary>The same counts for each molecule.</summary>
    public int[][] MoleculeSwitches { get; init; } = [];

    public Landscape ToLandscape(int traceCount, params IEnumerable<string> warnings)
    {
        int n = Basins.Length;
        string unit = KineticRate.UnitOf(FrameTime);
        (int From, int To)[] pairs = [.. from a in Enumerable.Range(0, n) from b in Enumerable.Range(0, n) where a < b && Joined(a, b) select (a, b)];
        LandscapePath[] paths = Array.ConvertAll(pairs, pair =>
        {
            (int forward, int backward) = (Switches[(pair.From * n) + pair.To], Switches[(pair.To * n) + pair.From]);
            double p = Math.Max(BinomialTest(forward, backward), MoleculeTest(pair.From, pair.To));
            return new LandscapePath(Condition, pair.From + 1, pair.To + 1, unit)
            {
                ForwardCount = forward,
                BackwardCount = backward,
                ForwardRate = SwitchRate(pair.From, pair.To),
                BackwardRate = SwitchRate(pair.To, pair.From),
                PValue = p,
                Reversible = p >= Significance / pairs.Length,
                InCycle = HasDetour(pair.From, pair.To),
            };
        });
        double time = Basins.Sum(basin => basin.Time);
        LandscapeBasin[] basins =
        [
            .. Basins.Select((basin, b) => new LandscapeBasin(Condition, b + 1, unit)
            {
                Transitions = Transitions,
                Rate = new(basin.Rate),
                ApparentRate = new(basin.ApparentRate),
                CenterRate = new(basin.CenterRate ?? basin.ApparentRate),
                Lower = new([.. basin.Known.Select(rate => rate.Lower)]),
                Upper = new([.. basin.Known.Select(rate => rate.Upper)]),
                IsUpperLimit = new([.. basin.Known.Select(rate => rate.IsUpperLimit)]),
                IsLowerLimit = new([.. basin.Known.Select(rate => rate.IsLowerLimit)]),
                LifetimeIsLimit = basin.LifetimeIsLimit,
                Occupancy = basin.Occupancy?.Value ?? (basin.Time / time),
                OccupancyLower = basin.Occupancy?.KnownLower,
                OccupancyUpper = basin.Occupancy?.KnownUpper,
                Lifetime = basin.Lifetime?.Value ?? (Leaving(b) > 0 ? 1 / Leaving(b) : null),
                LifetimeLower = basin.Lifetime?.KnownLower,
                LifetimeUpper = basin.Lifetime?.KnownUpper,
                TraceCount = basin.TraceCount,
                PathCount = Neighbours(b).Count(),
            }),
        ];
        return new(Condition)
        {
            Basins = new(basins, "basins"),
            Paths = new(paths, "paths"),
            TraceCount = traceCount,
            Warnings = new([.. warnings, .. paths.Where(path => !path.Reversible).Select(Imbalance)]),
        };
    }

    /// <summary>The exact two-sided test that both ways are as likely.</summary>
    public static double BinomialTest(int forward, int backward) =>
        forward == backward ? 1 : Math.Min(1, 2 * SpecialFunctions.BetaRegularized(Math.Max(forward, backward), Math.Min(forward, backward) + 1, 0.5));

    private static string Imbalance(LandscapePath path) => string.Create(
        CultureInfo.InvariantCulture,
        $"{path} is irreversible: {path.ForwardCount} switches forward and {path.BackwardCount} back (p = {path.PValue:G2}). ")
        + (path.InCycle ? "It lies on a cycle, so the molecules may be driven"
            : "It lies on no cycle, so the molecules drift during the recording (relaxation, or damage)")
        + ", and FreeEnergy is not an equilibrium free energy.";

    /// <summary>Student's test that the molecules' net flows average zero. One odd molecule can give any number of switches one way.</summary>
    private double MoleculeTest(int from, int to)
    {
        int n = Basins.Length;
        double[] flows = Array.ConvertAll(MoleculeSwitches, own => (double)own[(from * n) + to] - own[(to * n) + from]);
        if (flows.Length < Bootstrap.FewestMolecules || flows.Variance() == 0)
        {
            return 0;
        }

        double score = Math.Abs(flows.Mean()) / Math.Sqrt(flows.Variance() / flows.Length);
        return 2 * StudentT.CDF(0, 1, flows.Length - 1, -score);
    }

    private bool Joined(int a, int b) => a != b && Switches[(a * Basins.Length) + b] + Switches[(b * Basins.Length) + a] > 0;

    private IEnumerable<int> Neighbours(int basin) => Enumerable.Range(0, Basins.Length).Where(other => Joined(basin, other));

    private double Leaving(int basin) => Enumerable.Range(0, Basins.Length).Sum(other => other == basin ? 0 : SwitchRate(basin, other));

    private double SwitchRate(int from, int to)
    {
        int cell = (from * Basins.Length) + to;
        return SwitchRates?[cell] ?? (Switches[cell] == 0 ? 0 : Switches[cell] / Basins[from].Time);
    }

    private bool HasDetour(int from, int to)
    {
        List<int> reached = [from, .. Neighbours(from).Where(basin => basin != to)];
        for (int next = 1; next < reached.Count; next++)
        {
            reached.AddRange([.. Neighbours(reached[next]).Except(reached)]);
        }

        return reached.Contains(to);
    }

    /// <summary>One basin.</summary>
    /// <param name="ApparentRate">Probabilities over the frame time, in the order of the transitions.</param>
    /// <param name="Rate">Continuous-time rates, likewise.</param>
    /// <param name="Time">The time that all traces spend in it: seconds, or frames.</param>
    /// <param name="TraceCount">The traces that visit it.</param>
    /// <param name="CenterRate">Where its arrows end, if it was made from arrows.</param>
    internal sealed record Node(double[] ApparentRate, double[] Rate, double Time, int TraceCount, double[]? CenterRate = null)
    {
        /// <summary>With its limits, where one model gives them.</summary>
        public Bounded? Occupancy { get; init; }

        /// <summary>The same.</summary>
        public Bounded? Lifetime { get; init; }

        public bool LifetimeIsLimit { get; init; }

        /// <summary>What one model knows of each rate, in the order of the transitions.</summary>
        public (double Lower, double Upper, bool IsUpperLimit, bool IsLowerLimit)[] Known { get; init; } = [];
    }
}

using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>
/// Transition rates that change smoothly. One Ornstein-Uhlenbeck coordinate of unit variance moves them all:
/// each ln(rate) is its given value plus its spread times the coordinate.
/// </summary>
/// <param name="Spreads">One for all transitions, or N(N-1) in row order. Rates whose spreads differ in sign move against each other.</param>
/// <param name="Time">The coordinate's correlation time, in seconds.</param>
internal sealed record Wander(double[] Spreads, double Time)
{
    // The coordinate is held for this share of its time, which moves its autocorrelation by under 2%.
    private const double StepsPerTime = 32;

    public void Check(int levelCount, double frameTime)
    {
        int pairs = levelCount * (levelCount - 1);
        bool usable = (Spreads.Length == 1 || Spreads.Length == pairs) && Spreads.All(spread => Math.Abs(spread) <= 3);
        TraceModel.Require(usable, "-WanderSpread", $"one number from -3 to 3, or {pairs} in the order of -Rate");
        TraceModel.Require(Time >= frameTime / 10 && double.IsFinite(Time), "-WanderTime", "the seconds over which rates change, at least a tenth of a frame");
    }

    /// <summary>The stays that fill a trace. A stay ends when the integral of its exit rate reaches an exponential deviate.</summary>
    public IEnumerable<Stay> Walk(IKineticLaw law, int levelCount, double frameTime, int frameCount, SeededRandom random)
    {
        Matrix<double> central = law.Rates(frameTime);
        Matrix<double> spreads = central.MapIndexed((from, to, _) => SpreadOf(law.LevelOf(from), law.LevelOf(to), levelCount), Zeros.Include);
        double step = Time / frameTime / StepsPerTime;
        double memory = Math.Exp(-1 / StepsPerTime);
        double coordinate = Normal.Sample(random, 0, 1);
        Matrix<double> atStart = central.PointwiseMultiply((spreads * coordinate).PointwiseExp());
        int node = JumpChain.Pick(JumpChain.FirstNodes(law.First, JumpChain.Exponential(atStart)), random);
        var exits = new double[central.ColumnCount];
        double start = 0, now = 0, nextMove = step * random.NextDouble();
        double budget = -Math.Log(1 - random.NextDouble());
        while (now < frameCount)
        {
            double hazard = 0;
            for (int to = 0; to < exits.Length; to++)
            {
                hazard += central.At(node, to) > 0 ? central.At(node, to) * Math.Exp(spreads.At(node, to) * coordinate) : 0;
                exits[to] = hazard;
            }

            double until = Math.Min(nextMove, frameCount);
            if (hazard * (until - now) > budget)
            {
                now += budget / hazard;
                yield return new(start, now, node);
                start = now;
                node = JumpChain.Pick(exits, random);
                budget = -Math.Log(1 - random.NextDouble());
                continue;
            }

            budget -= hazard * (until - now);
            now = until;
            nextMove += step;
            coordinate = Normal.Sample(random, memory * coordinate, Math.Sqrt(1 - (memory * memory)));
        }

        if (start < frameCount)
        {
            yield return new(start, frameCount, node);
        }
    }

    private double SpreadOf(int from, int to, int levelCount) =>
        from == to ? 0 : Spreads[((from * (levelCount - 1)) + (to < from ? to : to - 1)) % Spreads.Length];
}

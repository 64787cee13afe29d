using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>Draws a Markov chain one stay at a time, so that the cost follows the jumps and not the frames.</summary>
internal sealed class JumpChain
{
    private const double MostJumpsPerFrame = 1e4;

    private readonly bool continuous;
    private readonly double[] first, hazards;
    private readonly double[][] exits;

    /// <summary>A chain in continuous time, or one that is seen at whole frames only.</summary>
    public JumpChain(IKineticLaw law, double frameTime, bool continuous)
    {
        this.continuous = continuous;
        Matrix<double> step = law.Step(frameTime), moves = continuous ? law.Rates(frameTime) : step;
        exits = [.. moves.ToRowArrays().Select((row, from) => Cumulate(row.Select((value, to) => to == from ? 0 : value)))];
        hazards = [.. exits.Select(row => continuous ? row[^1] : -Math.Log(Math.Max(0, 1 - row[^1])))];
        TraceModel.Require(
            !continuous || hazards.Max() <= MostJumpsPerFrame, "-Rate", "rates below 10,000 a frame when frames are averaged or smoothed, or rates wander");
        first = FirstNodes(law.First, continuous ? Exponential(moves) : step);
    }

    /// <summary>The cumulative weights of the first node: those given, or else the equilibrium of a step.</summary>
    public static double[] FirstNodes(IReadOnlyList<double>? given, Matrix<double> step)
    {
        // The limit from an even start is the equilibrium, and also exists where states never switch. Resting half the time damps cycles.
        return Cumulate(given ?? Square((step + Matrix<double>.Build.DenseIdentity(step.RowCount)) / 2, 48).ColumnSums().ToArray());
    }

    /// <summary>The exponential of the generator with these off-diagonals. Every term of the series is positive, so nothing cancels.</summary>
    public static Matrix<double> Exponential(Matrix<double> rates)
    {
        Vector<double> exits = rates.RowSums();
        double fastest = exits.Maximum();
        TraceModel.Require(double.IsFinite(fastest), "-Rate", "smaller rates");
        int halvings = fastest > 0 ? Math.Max(0, Math.ILogB(fastest) + 4) : 0;
        Matrix<double> shifted = (rates + Matrix<double>.Build.DenseOfDiagonalVector(fastest - exits)) * Math.ScaleB(1, -halvings);
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(rates.RowCount), sum = identity;
        for (int order = 12; order >= 1; order--)
        {
            sum = identity + (shifted * sum / order);
        }

        return Square(sum.NormalizeRows(1), halvings);
    }

    /// <summary>The stays that fill a trace.</summary>
    public IEnumerable<Stay> Walk(int frameCount, SeededRandom random)
    {
        double start = 0;
        for (int node = Pick(first, random); start < frameCount; node = Pick(exits[node], random))
        {
            double end = Math.Min(start + Length(node, random), frameCount);
            yield return new(start, end, node);
            start = end;
        }
    }

    /// <summary>The length of a stay in frames; infinite in a node with no way out.</summary>
    private double Length(int node, SeededRandom random)
    {
        double stay = hazards[node] > 0 ? -Math.Log(1 - random.NextDouble()) / hazards[node] : double.PositiveInfinity;
        return continuous ? stay : Math.Floor(stay) + 1;
    }

    private static Matrix<double> Square(Matrix<double> step, int times)
    {
        for (int i = 0; i < times; i++)
        {
            step = (step * step).NormalizeRows(1);
        }

        return step;
    }

    public static double[] Cumulate(IEnumerable<double> weights)
    {
        double sum = 0;
        return [.. weights.Select(weight => sum += weight)];
    }

    public static int Pick(double[] cumulative, SeededRandom random)
    {
        double target = random.NextDouble() * cumulative[^1];
        int node = 0;
        while (node < cumulative.Length - 1 && cumulative[node] <= target)
        {
            node++;
        }

        return node;
    }
}

using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Kinetics.Schemes;

namespace VbDcmm.Figures.Kinds;

/// <summary>
/// Places a scheme's nodes in the plane, so that distances are near the numbers of steps between them (Kamada and Kawai, 1989).
/// </summary>
internal static class SchemeLayout
{
    private const int Rounds = 300;

    /// <summary>A step is about 1 long. Most steps lie along the axes, and the first node is on the left.</summary>
    public static Complex[] Of(KineticScheme scheme)
    {
        double[,] distances = Distances(scheme);
        Complex[] places = Scaled(distances);
        for (int round = 0; round < Rounds; round++)
        {
            for (int node = 0; node < places.Length; node++)
            {
                places[node] = Relaxed(places, distances, node);
            }
        }

        // Four times a step's angle is the same along all axes.
        Complex lean = scheme.Arrows.Select(step => places[step.To] - places[step.From])
            .Aggregate(Complex.Zero, (sum, step) => sum + Complex.FromPolarCoordinates(1, 4 * step.Phase));
        Complex first = places[scheme.Arrows[0].To] - places[scheme.Arrows[0].From];
        places = Turned(places, lean.Magnitude > 0.1 * scheme.Arrows.Length ? -lean.Phase / 4 : -first.Phase);
        double Extent(Func<Complex, double> along) => places.Max(along) - places.Min(along);
        places = Extent(place => place.Imaginary) > Extent(place => place.Real) + 0.01 ? Turned(places, Math.PI / 2) : places;
        Complex middle = places.Aggregate(Complex.Add) / places.Length, corner = places[0] - middle;
        return Array.ConvertAll(places, place =>
            new Complex((place - middle).Real * (corner.Real > 0 ? -1 : 1), (place - middle).Imaginary * (corner.Imaginary < 0 ? -1 : 1)));
    }

    private static Complex[] Turned(Complex[] places, double angle) =>
        Array.ConvertAll(places, place => place * Complex.FromPolarCoordinates(1, angle));

    private static double[,] Distances(KineticScheme scheme)
    {
        int n = scheme.NodeCount;
        double[,] distances = Matrix<double>.Build.Dense(n, n, (i, j) => i == j ? 0 : n).ToArray();
        Array.ForEach(scheme.Arrows, step => distances[step.From, step.To] = distances[step.To, step.From] = 1);
        for (int via = 0; via < n; via++)
        {
            for (int cell = 0; cell < n * n; cell++)
            {
                distances[cell / n, cell % n] = Math.Min(
                    distances[cell / n, cell % n], distances[cell / n, via] + distances[via, cell % n]);
            }
        }

        return distances;
    }

    /// <summary>Classical scaling, with a nudge that parts the nodes which it puts on one spot.</summary>
    private static Complex[] Scaled(double[,] distances)
    {
        int n = distances.GetLength(0);
        var centring = Matrix<double>.Build.Dense(n, n, (i, j) => (i == j ? 1 : 0) - (1.0 / n));
        var eigen = (centring * Matrix<double>.Build.DenseOfArray(distances).PointwisePower(2) * centring / -2)
            .Evd(Symmetricity.Symmetric);
        double Along(int node, int axis) => eigen.EigenVectors[node, axis] * Math.Sqrt(Math.Max(0, eigen.EigenValues[axis].Real));
        return [.. Enumerable.Range(0, n)
            .Select(node => new Complex(Along(node, n - 1), Along(node, n - 2)) + Complex.FromPolarCoordinates(1e-3, node))];
    }

    private static Complex Relaxed(Complex[] places, double[,] distances, int node)
    {
        Complex sum = 0;
        double weights = 0;
        foreach (int other in Enumerable.Range(0, places.Length).Where(other => other != node))
        {
            double weight = Math.Pow(distances[node, other], -2);
            sum += weight * (places[other] + Complex.FromPolarCoordinates(distances[node, other], (places[node] - places[other]).Phase));
            weights += weight;
        }

        return sum / weights;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Landscapes;

/// <summary>Affinity propagation (Frey and Dueck, 2007), with minus the squared distance as similarity. Time and memory are quadratic.</summary>
internal sealed class AffinityPropagation
{
    private const double Damping = 0.9;
    private const int PassLimit = 1000, SettledPasses = 60;

    private readonly double[][] similarity;

    public AffinityPropagation(double[][] points, int seed)
    {
        // Exact ties, as between copies of a point, would never settle.
        var random = new SeededRandom(seed);
        similarity = Array.ConvertAll(points, a => Array.ConvertAll(points, b => -ArrowSpace.Squared(a, b) - (1e-6 * random.NextDouble())));
    }

    /// <summary>The indices of the exemplars; none if the messages do not settle.</summary>
    public int[] Exemplars(double preference, CancellationToken cancellation)
    {
        int n = similarity.Length;
        double[][] responsibility = Array.ConvertAll(similarity, _ => new double[n]), availability = Array.ConvertAll(similarity, _ => new double[n]);
        double[] support = new double[n], row = new double[n];
        int[] exemplars = [];
        for (int pass = 0, settled = 0; pass < PassLimit; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(support);
            for (int i = 0; i < n; i++)
            {
                similarity[i].CopyTo(row, 0);
                row[i] = preference;
                Respond(i, row, availability[i], responsibility[i], support);
            }

            for (int i = 0; i < n; i++)
            {
                Offer(i, responsibility[i], support, availability[i]);
            }

            int[] now = [.. Enumerable.Range(0, n).Where(k => responsibility[k][k] + availability[k][k] > 0)];
            settled = now.Length > 0 && now.AsSpan().SequenceEqual(exemplars) ? settled + 1 : 0;
            exemplars = now;
            if (settled == SettledPasses)
            {
                return exemplars;
            }
        }

        return [];
    }

    /// <summary>How much better each candidate suits point i than its best rival. Adds these to the candidates' support.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Respond(int i, double[] s, double[] a, double[] r, double[] support)
    {
        (int top, double best, double second) = (0, double.NegativeInfinity, double.NegativeInfinity);
        for (int j = 0; j < s.Length; j++)
        {
            double value = s[j] + a[j];
            if (value > second)
            {
                (top, best, second) = value > best ? (j, value, best) : (top, best, value);
            }
        }

        // Each candidate's best rival is the top one, except the top one's own.
        s[top] += best - second;
        int k = 0;
        for (; k + Vector<double>.Count <= s.Length; k += Vector<double>.Count)
        {
            Vector<double> value = (Damping * new Vector<double>(r, k)) + ((1 - Damping) * (new Vector<double>(s, k) - new Vector<double>(best)));
            value.CopyTo(r, k);
            (new Vector<double>(support, k) + Vector.Max(value, Vector<double>.Zero)).CopyTo(support, k);
        }

        for (; k < s.Length; k++)
        {
            r[k] = (Damping * r[k]) + ((1 - Damping) * (s[k] - best));
            support[k] += Math.Max(r[k], 0);
        }

        support[i] += Math.Min(r[i], 0);
    }

    /// <summary>How much support each candidate has from points other than i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Offer(int i, double[] r, double[] support, double[] a)
    {
        double own = (Damping * a[i]) + ((1 - Damping) * (support[i] - r[i]));
        int k = 0;
        for (; k + Vector<double>.Count <= r.Length; k += Vector<double>.Count)
        {
            Vector<double> others = new Vector<double>(support, k) - Vector.Max(new Vector<double>(r, k), Vector<double>.Zero);
            ((Damping * new Vector<double>(a, k)) + ((1 - Damping) * Vector.Min(others, Vector<double>.Zero))).CopyTo(a, k);
        }

        for (; k < r.Length; k++)
        {
            a[k] = (Damping * a[k]) + ((1 - Damping) * Math.Min(support[k] - Math.Max(r[k], 0), 0));
        }

        a[i] = own;
    }
}

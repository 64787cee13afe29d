using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// An acceptor that goes dark and comes back, whatever the molecule does. Each node of the kinetics gets a dark twin, so the molecule
/// goes on unseen through a blink. The twins follow the lit nodes, in the same order.
/// </summary>
/// <param name="OffRate">Into the dark.</param>
/// <param name="OnRate">Out of it.</param>
internal sealed record Blinking(double OffRate, double OnRate)
{
    public const int ParameterCount = 2;

    // Beforehand, the acceptor stays lit for about this many photons, and dark for this many.
    private const double LitPhotons = 1000, DarkPhotons = 30;

    public double DarkShare => OffRate / (OffRate + OnRate);

    /// <summary>The logarithms of the two rates.</summary>
    /// <param name="resolution">The mean gap between photons.</param>
    public static Parameter[] Parameters(double resolution) =>
    [
        new("#blink off", -Math.Log(LitPhotons * resolution), StateKinetics.RateWidth),
        new("#blink on", -Math.Log(DarkPhotons * resolution), StateKinetics.RateWidth),
    ];

    /// <param name="values">End with those of <see cref="Parameters"/>.</param>
    public static Blinking At(double[] values) => new(Math.Exp(values[^2]), Math.Exp(values[^1]));

    public Chain WithTwins(Chain chain)
    {
        int n = chain.Size, size = 2 * n;
        double[] generator = new double[size * size];
        for (int node = 0; node < size; node++)
        {
            (int own, int start, double rate) = (node % n, node / n * n, node < n ? OffRate : OnRate);
            chain.Generator.AsSpan(own * n, n).CopyTo(generator.AsSpan((node * size) + start));
            generator[(node * size) + ((node + n) % size)] = rate;
            generator[node * (size + 1)] -= rate;
        }

        return new(generator, [.. chain.First.Select(first => first * (1 - DarkShare)), .. chain.First.Select(first => first * DarkShare)]);
    }

    /// <summary>A smaller chain that does nearly the same: with one dark node, in which the molecule forgets where it was.</summary>
    public Chain WithOneDarkNode(Chain chain)
    {
        int n = chain.Size;
        IEnumerable<double> Lit(int from) =>
            chain.Generator.Skip(from * n).Take(n).Select((rate, to) => to == from ? rate - OffRate : rate).Append(OffRate);
        return new(
            [.. Enumerable.Range(0, n).SelectMany(Lit), .. chain.First.Select(first => first * OnRate), -OnRate],
            [.. chain.First.Select(first => first * (1 - DarkShare)), DarkShare]);
    }

    /// <summary>From the slopes in <see cref="WithTwins"/> to those in the chain itself.</summary>
    /// <param name="chain">Without twins.</param>
    /// <param name="twinned">The slopes with them.</param>
    /// <param name="slopes">The slopes in the two parameters are added to it.</param>
    /// <param name="information">And their information to this.</param>
    public ChainGradient PullBack(Chain chain, ChainGradient twinned, Span<double> slopes, Span<double> information)
    {
        int n = chain.Size, size = 2 * n;
        var gradient = new ChainGradient(n);
        for (int node = 0; node < size; node++)
        {
            (int own, int dark) = (node % n, node / n);
            for (int to = 0; to < n; to++)
            {
                gradient.Generator[(own * n) + to] += twinned.Generator[(node * size) + (dark * n) + to];
            }

            (double rate, double share) = dark == 0 ? (OffRate, 1 - DarkShare) : (OnRate, DarkShare);
            gradient.Time[own] += twinned.Time[node];
            gradient.First[own] += share * twinned.First[node];

            // As for the kinetics, the curvature is the mean of the events seen and of those expected.
            double slope = rate * (twinned.Generator[(node * size) + ((node + n) % size)] - twinned.Generator[node * (size + 1)]);
            double starts = share * (1 - share) * chain.First[own] * twinned.First[node];
            slopes[dark] += slope - starts;
            slopes[1 - dark] += starts;
            information[dark] += Math.Max(0, (rate * twinned.Time[node]) + (slope / 2)) + Math.Max(0, starts);
        }

        return gradient;
    }
}

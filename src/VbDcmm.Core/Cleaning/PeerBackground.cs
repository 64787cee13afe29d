using MathNet.Numerics.Statistics;

namespace VbDcmm.Cleaning;

/// <summary>
/// The background of a movie, from the spots that go dark. It tells what one trace cannot: whether a spot that never changes
/// is a molecule that outlasts the movie, or nothing at all.
/// </summary>
internal sealed class PeerBackground
{
    /// <summary>Fewer spots than this give no typical value and no spread.</summary>
    public const int FewestSpots = 5;

    /// <summary>A background above this share of the light shifts FRET enough to matter.</summary>
    public const double NotableShare = 0.1;

    // An empty spot is within this many spreads of the others' background, and nearer to it than to a molecule.
    private const double MostSpreads = 4, MostLight = 0.5;

    // Where under the first share of the spots go dark, their darkness may be anything. With the second, it is typical of the movie.
    private const double RareShare = 0.25, TypicalShare = 0.5;

    private readonly double donorSpread, acceptorSpread, brightness, darkShare;
    private readonly int spotCount;

    public PeerBackground(IReadOnlyCollection<Spot> spots)
    {
        Spot[] dark = [.. spots.Where(spot => spot.Dyes?.Background is not null)];
        (spotCount, darkShare, IsKnown) = (spots.Count, (double)dark.Length / spots.Count, dark.Length >= FewestSpots);
        (Donor, donorSpread) = Intensity.CenterAndSpread([.. dark.Select(spot => spot.Dyes!.Background!.Value.Donor)]);
        (Acceptor, acceptorSpread) = Intensity.CenterAndSpread([.. dark.Select(spot => spot.Dyes!.Background!.Value.Acceptor)]);
        brightness = dark.Select(spot => spot.Brightness()).Where(double.IsFinite).Median();
    }

    public double Donor { get; }

    public double Acceptor { get; }

    /// <summary>Whether enough of the spots go dark.</summary>
    public bool IsKnown { get; }

    public bool IsNotable => IsKnown && Math.Abs(Donor + Acceptor) > NotableShare * brightness;

    /// <summary>Whether few of many spots go dark, and each to a level of its own. That is how a second molecule leaving looks.</summary>
    public bool IsDoubtful => spotCount * RareShare >= FewestSpots && darkShare < RareShare && !IsSharp;

    /// <summary>Whether the spots agree so well that a molecule stands clear of them.</summary>
    private bool IsSharp => IsKnown && MostSpreads * Math.Max(donorSpread, acceptorSpread) < brightness;

    /// <summary>Whether a spot that is never dark reads only the background.</summary>
    public bool Explains(Spot spot)
    {
        bool Paired(int t) => !double.IsNaN(spot.Trace.Donor![t] + spot.Trace.Acceptor![t]);
        double[] donor = Intensity.Where(spot.Trace.Donor!, Paired), acceptor = Intensity.Where(spot.Trace.Acceptor!, Paired);
        double donorExcess = donor.Median() - Donor, acceptorExcess = acceptor.Median() - Acceptor;
        return IsSharp
            && Math.Abs(donorExcess) <= (MostSpreads * donorSpread) + Intensity.Noise(donor)
            && Math.Abs(acceptorExcess) <= (MostSpreads * acceptorSpread) + Intensity.Noise(acceptor)
            && donorExcess + acceptorExcess < MostLight * brightness
            && !LostLight.ShowsTransitions(donor, acceptor);
    }

    /// <summary>Whether the spots agree well enough, beside this one's light, for their background to stand in for its own.</summary>
    public bool Serves(Spot spot) => IsKnown
        && darkShare >= TypicalShare
        && Math.Max(donorSpread, acceptorSpread) <= NotableShare * (spot.Light().Median() - Donor - Acceptor);
}

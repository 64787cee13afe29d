namespace VbDcmm.Traces;

/// <summary>The four factors that turn counts into FRET efficiency and stoichiometry (Hellenkamp et al., 2018).</summary>
/// <param name="Leakage">Alpha: donor photons in the acceptor's detector, for each one in the donor's.</param>
/// <param name="DirectExcitation">Delta: acceptor photons excited by the donor's laser, for each one excited by the acceptor's.</param>
/// <param name="Gamma">How much better the acceptor is seen than the donor.</param>
/// <param name="Beta">How much more the acceptor's laser excites than the donor's.</param>
internal sealed record PhotonCorrections(double Leakage = 0, double DirectExcitation = 0, double Gamma = 1, double Beta = 1)
{
    public static PhotonCorrections None { get; } = new();

    /// <summary>
    /// The efficiency of a molecule with both dyes, from the acceptor's share of its own photons under the donor's laser.
    /// </summary>
    public double EfficiencyOf(double share)
    {
        double transferred = share - (Leakage * (1 - share));
        return (transferred - (DirectExcitation * Beta * Gamma * (1 - share))) / (transferred + (Gamma * (1 - share)));
    }
}

/// <summary>Stray photons in each channel, per second (per tick where there is no tick time).</summary>
internal readonly record struct PhotonBackground(double Donor, double Acceptor, double DirectAcceptor, double SecondAcceptor = 0)
{
    public double Acceptors => Acceptor + SecondAcceptor;

    public double this[PhotonChannel channel] => channel switch
    {
        PhotonChannel.Donor => Donor,
        PhotonChannel.Acceptor => Acceptor,
        PhotonChannel.DirectAcceptor => DirectAcceptor,
        PhotonChannel.SecondAcceptor => SecondAcceptor,
        _ => 0,
    };

    public PhotonBackground Times(double factor) => new(factor * Donor, factor * Acceptor, factor * DirectAcceptor, factor * SecondAcceptor);
}

namespace VbDcmm.Traces;

/// <summary>The turns of two alternating lasers, in ticks on a recording's clock. Each comes again after a period.</summary>
internal sealed record LaserTurns(double Period, double DonorStart, double DonorLength, double AcceptorStart, double AcceptorLength)
{
    /// <summary>
    /// A tick of the acceptor's turn, moved into the nearer of the donor's turns as if both lasers had been on together.
    /// Otherwise every turn of the donor's laser would look like a dark acceptor.
    /// </summary>
    public long IntoDonorTurn(long tick)
    {
        double age = Wrapped(tick - AcceptorStart), share = Math.Min(1, age / AcceptorLength);
        double donorTurn = tick - age - Wrapped(AcceptorStart - DonorStart);
        return (long)Math.Round(share < 0.5 ? donorTurn + ((share + 0.5) * DonorLength) : donorTurn + Period + ((share - 0.5) * DonorLength));
    }

    private double Wrapped(double ticks) => ticks - (Period * Math.Floor(ticks / Period));
}

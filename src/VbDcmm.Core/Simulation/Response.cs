using System.Numerics;

namespace VbDcmm.Simulation;

/// <summary>A bead, an amplifier's filter, or one after the other, run in steps of a fraction of a frame. Its gain at rest is 1.</summary>
internal sealed class Response
{
    /// <summary>The steps in a frame. The input is averaged over each, so the error is of second order in the step.</summary>
    public const int StepsPerFrame = 8;

    // The reverse Bessel polynomial s^4 + 10 s^3 + 45 s^2 + 105 s + 105 has a delay of 1: its roots above the axis, and its -3 dB point.
    private const double BesselCutOff = 2.113917674904216;
    private static readonly Complex[] BesselPoles = [new(-2.896210602820372, 0.867234128934504), new(-2.103789397179628, 2.657418041856753)];

    private readonly double beadMemory;
    private readonly Complex[] memories = [], shares = [], modes = [];
    private double bead;

    /// <summary>A response that has settled on <paramref name="rest"/>.</summary>
    public Response(Apparatus apparatus, double frameTime, double rest)
    {
        double step = frameTime / StepsPerFrame;
        double relaxation = apparatus.RelaxationTime / step;
        double delay = apparatus.LowPass is double cutOff ? BesselCutOff / (2 * Math.PI * cutOff * step) : 0;
        beadMemory = relaxation > 0 ? Math.Exp(-1 / relaxation) : 0;
        bead = rest;
        Delay = (int)Math.Round(delay);
        Settling = (int)Math.Ceiling(10 * (relaxation + delay)) + StepsPerFrame;
        if (delay > 0)
        {
            // Partial fractions: the filter is a sum of first-order lags, one for each pole. Conjugate poles give the factor of 2.
            memories = [.. BesselPoles.Select(pole => Complex.Exp(pole / delay))];
            shares = [.. BesselPoles.Select(pole => -2 * 105 / (pole * ((((((4 * pole) + 30) * pole) + 90) * pole) + 105)))];
            modes = [rest, rest];
        }
    }

    /// <summary>The filter's delay, in steps.</summary>
    public int Delay { get; }

    /// <summary>The steps after which the start is forgotten.</summary>
    public int Settling { get; }

    /// <summary>The output at the end of a step with this input.</summary>
    public double Advance(double input)
    {
        bead = input + (beadMemory * (bead - input));
        double output = modes.Length == 0 ? bead : 0;
        for (int i = 0; i < modes.Length; i++)
        {
            modes[i] = bead + (memories[i] * (modes[i] - bead));
            output += (shares[i] * modes[i]).Real;
        }

        return output;
    }
}

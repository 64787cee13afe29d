using MathNet.Numerics;
using VbDcmm.Numerics;

namespace VbDcmm.Tests.Numerics;

public class LaneMathTests : ILaneCheck
{
    [Fact]
    public void Vector_functions_match_the_scalar_ones() => EveryLaneType.Check(this);

    void ILaneCheck.Run<TV>()
    {
        double tolerance = TV.IsSingle ? 5e-7 : 2e-15;
        for (double power = -80; power < 80; power += 0.0371)
        {
            double x = (float)power, y = (float)Math.Exp(power);
            Assert.Equal(1, Last(LaneMath.Exp(TV.Of(x))) / Math.Exp(x), tolerance);
            Assert.Equal(Math.Log(y), Last(LaneMath.Log(TV.Of(y))), tolerance * Math.Max(1, Math.Abs(x)));
            Assert.InRange(y * Last(LaneMath.UnitScale(TV.Of(y))), 1, 2);
        }

        // digamma(1) is minus Euler's constant, and digamma(1/2) is 2 ln 2 less.
        Assert.Equal(-0.5772156649015329, Digamma<TV>(1), 10 * tolerance);
        Assert.Equal(-1.9635100260214235, Digamma<TV>(0.5), 10 * tolerance);
        for (double x = 0.1; x < 1e7; x *= 1.3)
        {
            Assert.Equal(SpecialFunctions.DiGamma(x), Digamma<TV>(x), TV.IsSingle ? 1e-5 : 1e-12);
        }
    }

    private static double Digamma<TV>(double x) where TV : unmanaged, ILanes<TV> =>
        Last(LaneGamma<TV>.DigammaRest(TV.Of(x), out _, out _)) + Math.Log(x + LaneGamma<TV>.Shift);

    private static double Last<TV>(TV vector) where TV : unmanaged, ILanes<TV> => Lanes.Get(vector, TV.Count - 1);
}

using VbDcmm.Numerics;

namespace VbDcmm.Tests.Numerics;

internal interface ILaneCheck
{
    void Run<TV>() where TV : unmanaged, ILanes<TV>;
}

internal static class EveryLaneType
{
    /// <summary>Widths that the processor lacks run in software, so all are checked everywhere.</summary>
    public static void Check(ILaneCheck check)
    {
        check.Run<Lanes128<float>>();
        check.Run<Lanes128<double>>();
        check.Run<Lanes256<float>>();
        check.Run<Lanes256<double>>();
        check.Run<Lanes512<float>>();
        check.Run<Lanes512<double>>();
    }
}

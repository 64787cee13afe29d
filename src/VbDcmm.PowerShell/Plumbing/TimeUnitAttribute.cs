using System.Management.Automation;
using VbDcmm.Formats;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Lets a <see cref="TimeUnit"/> be typed as its symbol, such as ms.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class TimeUnitAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => FrameTimes.ParseUnit($"{inputData}") ?? inputData;
}

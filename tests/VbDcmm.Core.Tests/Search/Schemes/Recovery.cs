using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.Schemes;

internal static class Recovery
{
    /// <summary>Within 1.7 times the 95% interval, which chance alone misses once in a thousand.</summary>
    public static void AssertRecovers(VariableSet truth, SchemeFit fit) => Assert.All(fit.Parameters, parameter =>
    {
        Assert.True(parameter.Determined, parameter.Name);
        Assert.InRange(
            truth[parameter.Name] - parameter.Value, 1.7 * (parameter.Lower - parameter.Value), 1.7 * (parameter.Upper - parameter.Value));
    });
}

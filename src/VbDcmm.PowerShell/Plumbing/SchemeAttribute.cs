using System.Collections;
using System.Management.Automation;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>For a parameter that takes schemes: a fit will do, and stands for its scheme with the fitted values.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SchemeAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        try
        {
            return inputData is null ? null : StageCmdlet.Unwrap(inputData) switch
            {
                IList items => items.Cast<object?>().Select(item => Transform(engineIntrinsics, item)).ToArray(),
                var source => SchemeSources.Of(source),
            };
        }
        catch (VbDcmmException fault)
        {
            throw new ArgumentTransformationMetadataException(fault.Message, fault);
        }
    }
}

using System.Management.Automation;
using System.Management.Automation.Language;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Unquoted, 0,05 reaches a parameter that takes a list as 0 and 5. Only the command's own text still shows what was meant.</summary>
internal static class TypedDecimals
{
    public static void Check(InvocationInfo call)
    {
        string[] lists = [.. call.BoundParameters.Where(bound => bound.Value is int[] or double[] or double[][]).Select(bound => bound.Key)];

        // The library that we compile against is older than this property.
        if (lists.Length == 0 || PSObject.AsPSObject(call).Properties["Statement"]?.Value is not string statement
            || Parser.ParseInput(statement, out _, out _).Find(node => node is CommandAst, searchNestedScriptBlocks: false) is not CommandAst command)
        {
            return;
        }

        foreach ((CommandElementAst element, CommandElementAst? next) in command.CommandElements.Zip(command.CommandElements.Skip(1).Append(null)))
        {
            if (element is CommandParameterAst parameter
                && Array.Find(lists, name => name.StartsWith(parameter.ParameterName, StringComparison.OrdinalIgnoreCase)) is { } list
                && (parameter.Argument ?? next)?.Find(HasSplitDecimal, searchNestedScriptBlocks: false) is { } typed)
            {
                throw new Traces.VbDcmmException("InvalidSetting", $"-{list}", NumberAttribute.CommaCause(typed.Extent.Text), NumberAttribute.CommaRemedy);
            }
        }
    }

    private static bool HasSplitDecimal(Ast node) => node is ArrayLiteralAst list && list.Elements.Zip(list.Elements.Skip(1))
        .Any(pair => pair.Second.Extent.StartOffset == pair.First.Extent.EndOffset + 1 && NumberAttribute.IsFraction(pair.Second.Extent.Text));
}

using System.Globalization;
using System.Management.Automation;
using System.Management.Automation.Language;
using System.Reflection;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Unquoted, 0,05 reaches a parameter that takes a list as 0 and 5. Only the command's own text still shows what was meant.</summary>
internal static class TypedDecimals
{
    public static void Check(PSCmdlet cmdlet, Action<string> warn)
    {
        foreach ((string name, ExpressionAst argument) in TypedLists(cmdlet.MyInvocation))
        {
            if (argument.Find(HasSplitDecimal, searchNestedScriptBlocks: false) is { } split)
            {
                throw Refusal(name, split.Extent.Text, NumberAttribute.CommaRemedy);
            }

            if (cmdlet.GetType().GetProperty(name)?.GetCustomAttribute<OneOrListAttribute>() is not { } kind
                || argument.Extent.Text.Split(',') is not [var whole, var part]
                || !IsDigits(whole)
                || !IsDigits(part))
            {
                continue;
            }

            string remedy = $"Write {whole}.{part} for one number, or {whole}, {part} with a blank for two.";
            bool startsWithZero = whole == "0" && part != "0";
            if (startsWithZero && !kind.MayStartWithZero)
            {
                throw Refusal(name, argument.Extent.Text, remedy);
            }

            if (startsWithZero || CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator == ",")
            {
                warn($"-{name} {argument.Extent.Text} is taken as two numbers. {remedy}");
            }
        }
    }

    /// <summary>The parameters that were bound to lists of numbers, each with what was typed for it.</summary>
    private static IEnumerable<(string Name, ExpressionAst Argument)> TypedLists(InvocationInfo call)
    {
        string[] lists = [.. call.BoundParameters.Where(bound => bound.Value is int[] or double[] or double[][]).Select(bound => bound.Key)];

        // The library that we compile against is older than this property.
        if (lists.Length == 0 || PSObject.AsPSObject(call).Properties["Statement"]?.Value is not string statement
            || Parser.ParseInput(statement, out _, out _).Find(node => node is CommandAst, searchNestedScriptBlocks: false) is not CommandAst command)
        {
            yield break;
        }

        foreach ((CommandElementAst element, CommandElementAst? next) in command.CommandElements.Zip(command.CommandElements.Skip(1).Append(null)))
        {
            if (element is CommandParameterAst parameter
                && Array.Find(lists, name => name.StartsWith(parameter.ParameterName, StringComparison.OrdinalIgnoreCase)) is { } list
                && (parameter.Argument ?? next) is ExpressionAst argument)
            {
                yield return (list, argument);
            }
        }
    }

    private static Traces.VbDcmmException Refusal(string name, string typed, string remedy) =>
        new("InvalidSetting", $"-{name}", NumberAttribute.CommaCause(typed), remedy);

    private static bool IsDigits(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    private static bool HasSplitDecimal(Ast node) => node is ArrayLiteralAst list && list.Elements.Zip(list.Elements.Skip(1))
        .Any(pair => pair.Second.Extent.StartOffset == pair.First.Extent.EndOffset + 1 && NumberAttribute.IsFraction(pair.Second.Extent.Text));
}

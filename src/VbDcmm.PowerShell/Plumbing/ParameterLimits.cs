using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>
/// Bounds, far above real use, on the numbers given to any cmdlet, so that a slip of the hand does not take all memory or run for ever.
/// They come after a cmdlet's own checks, which know more.
/// </summary>
internal static class ParameterLimits
{
    /// <summary>For a whole number that is not named below and has no ValidateRange.</summary>
    private const int MostByDefault = 1_000_000;

    // A joint fit holds all its starts at once.
    private const int MostJointRestarts = 10_000;

    private const int LongestList = 10_000;

    // A signal, two intensities and two paths, and as much again while they are made.
    private const int BytesPerFrame = 52;

    private static readonly Dictionary<string, long> Most = new()
    {
        ["FrameCount"] = ReadLimits.Frames,

        // These cost nothing by being large.
        ["Seed"] = long.MaxValue,
        ["Start"] = long.MaxValue,
        ["End"] = long.MaxValue,
        ["MaxIterations"] = long.MaxValue,
    };

    private static long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void Check(InvocationInfo call)
    {
        foreach ((string name, object value) in call.BoundParameters)
        {
            // An object parameter holds data, which may be long and have gaps.
            if (value is int or long or double or int[] or double[] or double[][]
                && call.MyCommand.Parameters[name] is var parameter && parameter.ParameterType != typeof(object))
            {
                bool hasRange = parameter.Attributes.OfType<ValidateRangeAttribute>().Any();
                long most = Most.GetValueOrDefault(name, hasRange ? long.MaxValue : MostByDefault);
                Check(name, value, name == "Restarts" && FitsJointly(call) ? MostJointRestarts : most);
            }
        }
    }

    /// <summary>For what no bound foresaw.</summary>
    public static VbDcmmException OutOfMemory(string subject, Exception fault) => new(
        "OutOfMemory",
        subject,
        Invariant($"The work needs more than the {Memory >> 20:N0} MB of memory that there is."),
        "Use fewer or shorter traces, smaller counts, or a lower -ThrottleLimit.",
        inner: fault);

    /// <summary>With -Route Both the starts are for single traces alone, and the ensemble keeps its own.</summary>
    private static bool FitsJointly(InvocationInfo call) => call.MyCommand.Name.EndsWith("Ensemble", StringComparison.Ordinal)
        || call.BoundParameters.Any(bound => bound is { Key: "Ensemble" or "Joint", Value: SwitchParameter { IsPresent: true } }
            or { Key: "Route", Value: Analysis.AnalysisRoute.Ensemble });

    private static void Check(string name, object value, long most)
    {
        switch (value)
        {
            case Array list:
                Setting.Require(list.Length <= LongestList, name, Invariant($"at most {LongestList:N0} numbers"));
                foreach (object item in list)
                {
                    Check(name, item, most);
                }

                break;
            case double number:
                Setting.Require(!double.IsNaN(number), name, "a number");
                break;
            case int frames when name == "FrameCount" && Memory / BytesPerFrame < most:
                Setting.Require(frames <= Memory / BytesPerFrame, name, Invariant($"at most {Memory / BytesPerFrame:N0}: more would not fit in memory"));
                break;
            case int or long:
                Setting.Require(Convert.ToInt64(value, provider: null) <= most, name, Invariant($"at most {most:N0}"));
                break;
        }
    }
}

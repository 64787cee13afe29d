using System.Text.RegularExpressions;

namespace VbDcmm.Tests;

public partial class LayeringTests
{
    private static readonly string[] Layers =
    [
        "Numerics", "Markov", "Traces", "Kinetics", "Simulation", "Fitting", "Checks", "Results",
        "Search", "Instruments", "Cleaning", "Paper", "Formats", "Figures", "Analysis",
    ];

    [Fact]
    public void A_folder_uses_only_the_folders_above_it()
    {
        string core = Path.Combine(Repository.Root, "src", "VbDcmm.Core");
        var faults =
            from folder in Directory.GetDirectories(core)
            let layer = Array.IndexOf(Layers, Path.GetFileName(folder))
            from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            from used in Uses().Matches(File.ReadAllText(file))
            where Array.IndexOf(Layers, used.Groups[1].Value) > layer
            select $"{Path.GetFileName(file)} uses {used.Groups[1].Value}";
        Assert.Empty(faults);
    }

    [GeneratedRegex(@"^using (?:static )?VbDcmm\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Uses();
}

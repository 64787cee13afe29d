using System.Drawing;
using System.Text.RegularExpressions;
using OxyPlot;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>A user's names and colours for states, levels and conditions, all counted from 1. Those not given keep the usual ones.</summary>
internal sealed partial record Look
{
    public static Look Plain { get; } = new();

    public IReadOnlyList<string> StateNames { get; init; } = [];

    public IReadOnlyList<string> LevelNames { get; init; } = [];

    /// <summary>For whatever a figure tells apart by colour.</summary>
    public IReadOnlyList<OxyColor> Colors { get; init; } = [];

    /// <summary>Whether the conditions will share their panels: see <see cref="Overlaying"/>.</summary>
    public bool Overlay { get; init; }

    /// <summary>A colour from its name on the web, or as #rrggbb or #rgb.</summary>
    public static OxyColor ParseColor(string text, string parameter)
    {
        Color color = Hexadecimal().IsMatch(text)
            ? ColorTranslator.FromHtml(text)
            : Color.FromName(text.Replace("grey", "gray", StringComparison.OrdinalIgnoreCase));
        return color is { A: 255, IsSystemColor: false }
            ? OxyColor.FromRgb(color.R, color.G, color.B)
            : throw new VbDcmmException(
                "InvalidSetting", parameter, $"'{text}' is not a colour.", "Give a name such as teal, or a code such as '#0072B2' in quotes.");
    }

    /// <summary>"State 2", or its name.</summary>
    public string State(int state, string noun = "State") => Given(StateNames, state) ?? $"{noun} {state}";

    /// <summary>"Level 2", or its name.</summary>
    public string Level(int level, string noun = "Level") => Given(LevelNames, level) ?? $"{noun} {level}";

    /// <summary>"2", or the state's name.</summary>
    public string StateTag(int state) => Given(StateNames, state) ?? Words.Whole(state);

    /// <summary>"2", or the level's name.</summary>
    public string LevelTag(int level) => Given(LevelNames, level) ?? Words.Whole(level);

    /// <summary>"1→2", or "shut→open".</summary>
    public string Step(int from, int to) => $"{LevelTag(from)}→{LevelTag(to)}";

    public OxyColor StateColor(int state) => state <= Colors.Count ? Colors[state - 1] : Palette.State(state);

    /// <summary>The colour of a level, a condition or a pair of clusters.</summary>
    public OxyColor OtherColor(int number) => number <= Colors.Count ? Colors[number - 1] : Palette.Path(number);

    /// <summary>A mark with a state's name, colour and place in the legend.</summary>
    public Mark StateMark(MarkStyle style, int state, IReadOnlyList<Datum> data) => new(style, State(state), StateColor(state), data)
    {
        Rank = state,
    };

    private static string? Given(IReadOnlyList<string> names, int number) =>
        names.ElementAtOrDefault(number - 1) is { Length: > 0 } name ? name : null;

    [GeneratedRegex(@"\A#([0-9a-fA-F]{3}){1,2}\z")]
    private static partial Regex Hexadecimal();
}

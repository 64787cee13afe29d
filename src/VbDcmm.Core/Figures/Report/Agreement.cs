using VbDcmm.Search.States;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>Whether an ensemble and the fits of its single traces tell the same story.</summary>
/// <param name="Agrees">Null where one of them leaves it open.</param>
/// <param name="Outcome">The same in words.</param>
/// <param name="Advice">What to make of it.</param>
internal sealed record Agreement(bool? Agrees, string Outcome, string? Advice = null)
{
    public string Text => Advice is null ? Outcome : $"{Outcome} {Advice}";

    public static Agreement Of(DisorderVerdict verdict, int levelCount, TraceTally traces, bool isChannel = false) => verdict switch
    {
        _ when isChannel => new(null, "That analysis takes each component of the shut and open times for a state, so it says nothing of modes."),
        _ when traces.LevelCount != levelCount => new(
            false,
            $"The two analyses differ: the model has {Count(levelCount, "level")}, and most single traces show {traces.LevelCount}.",
            "Compare both with the histogram of the signal."),
        DisorderVerdict.Dynamic when traces.IsBeyondChance => new(true, "The two analyses agree: molecules switch between states."),
        DisorderVerdict.Dynamic => new(
            traces.Clear > 0 ? null : false,
            $"The two analyses {(traces.Clear > 0 ? "neither agree nor conflict" : "differ")}: single traces do not confirm the switching.",
            "One trace shows a switch only between states that are long and very unlike; the model pools the evidence of all."),
        DisorderVerdict.NoDisorder or DisorderVerdict.Static when traces.IsBeyondChance => new(
            false,
            "The two analyses differ: single traces show switches, and the model finds none.",
            "Noise or blinks in a level path can pass for a switch, so look at those traces."),
        DisorderVerdict.NoDisorder or DisorderVerdict.Static => new(true, "The two analyses agree: neither finds that molecules switch."),
        _ => new(null, "The model gives no verdict on slow switching, so there is none to compare."),
    };
}

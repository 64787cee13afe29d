namespace VbDcmm.Traces;

/// <summary>The filter and the noise of a signal, as its samples show them. Sizes are shares of the span from the first level to the last.</summary>
/// <param name="SampleTime">In seconds.</param>
/// <param name="RiseTime">In samples: a step's height over its steepest slope.</param>
/// <param name="NoiseRise">In samples: the rise time of the filter that would make white noise as smooth as its noise is.</param>
/// <param name="Levels">Rising from 0 to 1.</param>
/// <param name="Widths">The noise on each level.</param>
internal sealed record Blur(double SampleTime, double RiseTime, double NoiseRise, double[] Levels, double[] Widths)
{
    /// <summary>With the levels counted from the other end.</summary>
    public Blur Reversed() => this with { Levels = [.. Levels.Reverse().Select(level => 1 - level)], Widths = [.. Widths.Reverse()] };
}

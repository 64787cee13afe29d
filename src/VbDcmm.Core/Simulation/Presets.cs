using VbDcmm.Markov;

namespace VbDcmm.Simulation;

/// <summary>A ready-made model. The first five are the simulations of Hwang et al. (2016).</summary>
public enum Preset
{
    /// <summary>Two levels; a fast state and a slow one.</summary>
    TwoState,

    /// <summary>Two levels and three states.</summary>
    ThreeState,

    /// <summary>Three levels and two states.</summary>
    ThreeLevel,

    /// <summary>Four levels and two states, one of which uses only two of the levels.</summary>
    MixedLevels,

    /// <summary>Four levels and four states.</summary>
    FourState,

    /// <summary>Three levels in a row, with no jump between the outer two; two states.</summary>
    LinearChain,

    /// <summary>Two levels and one state: no disorder.</summary>
    Homogeneous,
}

/// <summary>The models behind <see cref="Preset"/>. They are defined by probabilities per frame, at 0.1 s a frame.</summary>
internal static class Presets
{
    private static readonly double[] Two = [0.1, 0.9], Three = [0.1, 0.5, 0.9], Four = [0.1, 0.36, 0.62, 0.9];

    /// <summary>A preset's model.</summary>
    public static TraceModel Get(Preset preset) => preset switch
    {
        Preset.TwoState => Make(preset, 8801, Two, 0.075, 0.001, [0.05, 0.05], [0.00625, 0.025]),
        Preset.ThreeState => Make(preset, 8800, Two, 0.075, 0.0005, [0.1, 0.04], [0.04, 0.1], [0.008, 0.012]),
        Preset.ThreeLevel => Make(
            preset, 8800, Three, 0.05, 0.001, [0.015, 0.023, 0.032, 0.05, 0.03, 0.014], [0.058, 0.065, 0.021, 0.004, 0.0093, 0.014]),
        Preset.MixedLevels => Make(
            preset, 8800, Four, 0.0375, 0.001,
            [0.015, 0.023, 0.05, 0.032, 0.05, 0.01, 0.03, 0.014, 0.03, 0.1, 0.02, 0.01],
            [0, 0.085, 0, 0.9, 0, 0, 0.063, 0, 0, 0, 0, 0.9]),
        Preset.FourState => Make(
            preset, 8800, Four, 0.0375, 0.00033,
            [0.015, 0.023, 0.015, 0.032, 0.05, 0.025, 0.03, 0.014, 0.06, 0.058, 0.065, 0.058],
            [0.058, 0.065, 0.058, 0.011, 0.004, 0.004, 0.0093, 0.014, 0.003, 0.06, 0.002, 0.02],
            [0.001, 0.05, 0.003, 0.07, 0.08, 0.01, 0.03, 0.01, 0.005, 0.004, 0.04, 0.002],
            [0.08, 0.002, 0.02, 0.011, 0.043, 0.11, 0.026, 0.07, 0.045, 0.1, 0.07, 0.03]),
        Preset.LinearChain => Make(preset, 4400, Three, 0.05, 0.001, [0.05, 0, 0.05, 0.05, 0, 0.05], [0.01, 0, 0.0125, 0.01, 0, 0.0125]),
        Preset.Homogeneous => Make(preset, 4400, Two, 0.075, 0, [0.05, 0.05]),
        _ => throw TraceModel.Invalid("-Preset", "There is no such preset.", $"Give one of {string.Join(", ", Enum.GetNames<Preset>())}."),
    };

    private static TraceModel Make(Preset preset, int frames, double[] levels, double noise, double switching, params double[][] transitions)
    {
        int states = transitions.Length;
        var table = new ChainTable(states, levels.Length);
        for (int k = 0; k < states; k++)
        {
            table.SwitchRow(k).Fill(switching);
            ChainLaw.Unpack(transitions[k], levels.Length).CopyTo(table.Transitions(k));
        }

        return new(levels, [noise], ChainLaw.FromProbabilities(table)) { Name = preset.ToString(), FrameCount = frames };
    }
}

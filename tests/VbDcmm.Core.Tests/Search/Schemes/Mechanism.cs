using VbDcmm.Instruments;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.Schemes;

internal enum Recorder
{
    /// <summary>Frames of 20 ms, with white noise of a fifth of a step.</summary>
    Camera,

    /// <summary>A bead that relaxes in 20 ms, sampled every 10 ms, with as much noise.</summary>
    Bead,

    /// <summary>Dwell lists with a dead time of 20 ms.</summary>
    Dwells,
}

/// <summary>Short ways to write schemes and simulate them.</summary>
internal static class Mechanism
{
    /// <summary>From text such as "a=1 b=2".</summary>
    public static VariableSet Table(string pairs) =>
        new(pairs.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
        .Select(pair => KeyValuePair.Create(pair[0], double.Parse(pair[1], System.Globalization.CultureInfo.InvariantCulture))));

    /// <summary>Steps are parted by semicolons.</summary>
    public static SchemeDraft Draft(string steps, string levels = "", string guess = "", params string[] variables) =>
        new(steps.Split(';')) { Levels = Table(levels), Guess = Table(guess), Variables = variables };

    public static DwellList Dwells(KineticScheme scheme, int intervals, DwellRule rule, int seed = 1, string variables = "")
    {
        DwellSimulator simulator = DwellSimulator.Of(scheme, Table(variables));
        return rule.Apply($"{seed} {variables}", simulator.Draw(new SeededRandom(seed), intervals),
            cutAtEnds: true) with
        { Variables = Table(variables) };
    }

    public static SchemeFit Fit(SchemeDraft draft, params DwellList[] lists) =>
        new SchemeFitter((draft with { Guess = VariableSet.Empty }).Build(), new DwellMeasurement(lists), new()).Run();

    /// <summary>
    /// About 600 seconds times the size, shared among the conditions. Rates of 0.3 to 10 per second suit all the recorders.
    /// </summary>
    public static RecordingSet Recordings(KineticScheme scheme, Recorder recorder, int seed, string[] conditions, int size = 1)
    {
        const int Molecules = 30;
        const double Seconds = 20, DeadTime = 0.02;
        var input = new RecordingSet();
        for (int molecule = 0; molecule < size * Molecules; molecule++)
        {
            VariableSet variables = Table(conditions[molecule % conditions.Length]);
            if (recorder == Recorder.Dwells)
            {
                List<Interval> intervals = DwellSimulator.Of(scheme, variables)
                    .Draw(new SeededRandom(seed, molecule), int.MaxValue, Seconds);
                if (new DwellRule(DeadTime).Apply($"{molecule}", intervals, cutAtEnds: true) is { GroupCount: > 0 } list)
                {
                    input.Add(list with { Variables = variables });
                }

                continue;
            }

            TraceModel model = SchemeSimulation.ModelOf(scheme, variables, levels: null);
            model = model.WithNoise((model.Levels[1] - model.Levels[0]) / 5);
            model = recorder == Recorder.Camera
                ? model with { FrameTime = 0.02, Exposure = FrameExposure.Averaged }
                : model with { FrameTime = 0.01, Apparatus = new() { RelaxationTime = 0.02 } };
            input.Add(new Simulator(model)
                .Simulate((int)(Seconds / model.FrameTime!.Value), seed, molecule) with
            { Variables = variables });
        }

        return input;
    }
}

using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>Fits one scheme to one set of recordings.</summary>
internal sealed class SchemeFitter
{
    // In nats a step: where a fit ends, and where a start has shown what it is worth.
    public const double Tolerance = 1e-3, RoughTolerance = 0.05;

    // Schemes climb slowly along ridges, so each start gets this many passes before any is dropped.
    private const int FirstPasses = 16;

    // Random ln(rate)s have this spread. Steps within a level show only if they are slower than those out of it.
    private const double StartSpread = 1.5, HiddenStepShift = -1.5;

    // A rate is left out by taking this from its logarithm.
    private const double LeftOut = 7;

    private readonly KineticScheme asGiven, scheme;
    private readonly PatchLayout layout;
    private readonly IMeasurement data;
    private readonly SchemeSettings settings;
    private readonly SchemeKinetics kinetics;
    private readonly Model model;

    public SchemeFitter(KineticScheme scheme, IMeasurement data, SchemeSettings settings)
    {
        Require(scheme, data.Instrument, settings);
        layout = PatchLayout.Of(scheme, data, settings);
        (asGiven, this.scheme, this.data) = (scheme, layout.Scheme, data);
        this.settings = settings with { ShownLevels = layout.FirstShown..(layout.FirstShown + data.Instrument.LevelCount) };
        foreach (Recording recording in data.Instrument.Recordings.DistinctBy(recording => recording.Variables))
        {
            scheme.RequireVariables(recording.Variables, recording.Name);
        }

        kinetics = new(layout.Scheme, data.Instrument, atEquilibrium: settings.FirstNode != FirstNode.Free && scheme.IsConnected);
        model = new(this.settings.InPatch(kinetics), data.Instrument);
    }

    private int Restarts => settings.Restarts ?? (scheme.FreeCount == 0 ? 0 : Math.Clamp(2 * (scheme.FreeCount - 1), 2, 24));

    private CheckContext Context =>
        data.ContextFor(scheme.Name, settings.Workers) with { Seed = settings.Seed, MoreStates = "another scheme, or Find-KineticScheme" };

    public SchemeFit Run()
    {
        if (settings.MaxIterations == 0)
        {
            return Evaluate();
        }

        // The random starts run as they would with no guess, so a bad guess cannot do worse than none. A guess wins a tie, and keeps its labels.
        List<Estimate>[] fields = [GuessedStarts(), RandomStarts()];
        Climb[] winners = [.. fields.Where(starts => starts.Count > 0).Select(Leader)];
        Reached(winners.MaxBy(climb => climb.Value)!);
        (Fit Fit, Curvature Curvature)[] tops = [.. winners.Where(climb => double.IsFinite(climb.Value)).Select(Top)];
        double best = tops.Max(top => top.Fit.Posterior.Value);
        (Fit fit, Curvature curvature) = tops.First(top => top.Fit.Posterior.Value > best - RoughTolerance);
        if (WithFreeStart(fit) is { } free)
        {
            return free.Run();
        }

        SchemeEstimate estimate = EstimateOf(fit.Posterior.Position, curvature.Covariance);
        SchemeScatter? scatter = scheme.FreeCount == 0 ? null : SchemeScatter.Of(fit, kinetics, curvature.Covariance, settings);
        int[] unseen = Unseen(fit, estimate);
        Correction? correction = data.Correct(fit, curvature, Context);
        estimate = (correction is null ? estimate : EstimateOf(correction.Position, correction.Covariance)) with { Unseen = unseen, Scatter = scatter };
        SchemeFit result = Checked(Describe(fit, estimate, curvature.Evidence, fit.StopReason), fit, correction);
        return result with { Influences = scatter?.Influences ?? [], Points = ConditionPoints.Of(fit, correction, kinetics, settings) };
    }

    /// <summary>A fit that is good enough to rank schemes by.</summary>
    public SchemeFit RunRoughly()
    {
        Fit fit = Reached(Leader([.. GuessedStarts(), .. RandomStarts()])).Finish(RoughTolerance / 5, settings.MaxIterations);
        if (WithFreeStart(fit) is { } free)
        {
            return free.RunRoughly();
        }

        var curvature = Curvature.OfKinetics(fit, settings.Workers);
        return Describe(fit, EstimateOf(fit.Posterior.Position, curvature.Covariance), curvature.Evidence, fit.StopReason);
    }

    /// <summary>Refuses a scheme that cannot have made such recordings.</summary>
    private static void Require(KineticScheme scheme, IInstrument instrument, SchemeSettings settings)
    {
        int levelCount = SchemeSettings.LevelCountOf(scheme, settings.ChannelCount);

        // Several channels need not show all their levels.
        if (instrument.LevelCount > levelCount || instrument.LevelCount < (settings.ChannelCount > 1 ? 2 : levelCount))
        {
            throw new VbDcmmException(
                "LevelMismatch",
                scheme.Name,
                Invariant($"It has {levelCount} levels, but the recordings have {instrument.LevelCount}."),
                "Give New-KineticScheme a -Level for each node; shut is 1. For several channels, -ChannelCount is at least the most open at once.");
        }

        if (!instrument.MayStartFreely && (settings.FirstNode == FirstNode.Free || !scheme.IsConnected))
        {
            throw new VbDcmmException(
                "NoEquilibrium",
                scheme.Name,
                "Such recordings are taken to start at equilibrium.",
                "Leave out -FirstNode Free, and give steps by which each node can be reached from each other.");
        }

        if (settings.FirstNode == FirstNode.Equilibrium && !scheme.IsConnected)
        {
            throw new VbDcmmException(
                "NoEquilibrium",
                scheme.Name,
                "Some of its nodes are left for good, so it has no equilibrium to start from.",
                "Add a step back, or leave -FirstNode out.");
        }
    }

    /// <summary>Null unless the start is left to the data, and they clearly do not start at equilibrium.</summary>
    private SchemeFitter? WithFreeStart(Fit atEquilibrium)
    {
        if (settings.FirstNode != FirstNode.Auto || !kinetics.StartsAtEquilibrium || !data.Instrument.MayStartFreely)
        {
            return null;
        }

        var free = new SchemeFitter(asGiven, data, settings with { FirstNode = FirstNode.Free });
        Fit fit = new Climb(free.model, atEquilibrium.Estimate, settings.Workers).Finish(RoughTolerance, settings.MaxIterations);
        return fit.Evidence > atEquilibrium.Evidence + StateSearch.ClearLead ? free : null;
    }

    private SchemeFit Evaluate()
    {
        double[] values = scheme.RequireValues("-MaxIterations 0");
        Fit fit = Reached(new Climb(model, kinetics.StartAt(values, data.Start), settings.Workers)).ToFit(0);
        return Checked(Describe(fit, SchemeEstimate.Unfitted(values), double.NaN, StopReason.NotFitted), fit);
    }

    private SchemeFit Checked(SchemeFit result, Fit fit, Correction? correction = null)
    {
        settings.Progress?.Invoke($"{scheme.Name}: the checks");
        ModelCheck[] checks = [.. data.Check(fit, Context), .. correction is null ? [] : new[] { correction.Check }];
        string failed = string.Join(", ", checks.Where(check => !check.Passed).Select(check => check.Check).Distinct());
        string[] doubts = failed.Length == 0 ? [] : [$"It does not reproduce the data in these checks: {failed}. See Test-VbDcmmModel."];
        return result with { Checks = new(checks), Warnings = new([.. result.Warnings, .. doubts]) };
    }

    private List<Estimate> GuessedStarts()
    {
        double[] given = scheme.GivenValues;
        bool isComplete = scheme.Constraints.Complete(given) is not null;
        int count = isComplete || Restarts == 0 ? 1 : scheme.Guess.IsEmpty ? 0 : (Restarts / 2) + 1;
        return [.. Enumerable.Range(0, count).Select(start => Start(start, given))];
    }

    private List<Estimate> RandomStarts() => [.. Enumerable.Range(0, Restarts).Select(start => Start(start, null))];

    private Estimate Start(int number, double[]? given)
    {
        var random = new SeededRandom(settings.Seed, number);
        double[] shown = data.ExitRates;

        // Several channels leave their outer levels so many times as fast as one does.
        double[] exits = [.. Enumerable.Range(1, scheme.LevelCount).Select(
            level => shown[level == scheme.LevelCount ? ^1 : Math.Min(level, shown.Length) - 1] / settings.ChannelCount)];
        double[] logRates = Array.ConvertAll(scheme.Arrows, step =>
            Math.Log(exits[scheme.NodeLevels[step.From] - 1]) + Normal.Sample(random, 0, number == 0 ? StartSpread / 3 : StartSpread)
            + (scheme.NodeLevels[step.From] == scheme.NodeLevels[step.To] ? HiddenStepShift : 0));
        double[] values = kinetics.ValuesFor(step => logRates[step]);
        return kinetics.StartAt(given is null ? values : scheme.Constraints.Nearest(given, values, out _), data.Start);
    }

    private Climb Leader(List<Estimate> starts)
    {
        settings.Progress?.Invoke(Invariant($"{scheme.Name}: {starts.Count} starts"));
        var race = new Race(settings.Workers, settings.MaxIterations) { FirstPasses = FirstPasses, MostKept = starts.Count, Tolerance = RoughTolerance };
        return race.Leader(model, starts);
    }

    private Climb Reached(Climb climb) => double.IsFinite(climb.Value) ? climb : throw new VbDcmmException(
        "NoLikelihood",
        scheme.Name,
        "At the rates that were tried, it cannot have made these recordings.",
        "Check that it has a step for each change of level, and the units of -Guess, -Fixed and -Variable; or give -Restarts.");

    private (Fit Fit, Curvature Curvature) Top(Climb climb)
    {
        (Fit fit, Curvature curvature) = Finish(climb);
        while (settings.Hops && TopHopper.Higher(fit, curvature, scheme.FreeCount, settings) is { } higher)
        {
            (fit, curvature) = Finish(higher);
        }

        return (fit, curvature);
    }

    private (Fit Fit, Curvature Curvature) Finish(Climb climb)
    {
        settings.Progress?.Invoke($"{scheme.Name}: the best start");
        Fit fit = climb.Finish(Tolerance, settings.MaxIterations);
        return (fit, new(fit, settings.Workers));
    }

    /// <summary>The rate constants that rest on a few events at most, and can be left out at little cost.</summary>
    private int[] Unseen(Fit fit, SchemeEstimate estimate)
    {
        bool IsUnseen(int parameter)
        {
            double[] values = [.. estimate.Values];
            values[parameter] -= LeftOut;
            var without = new Posterior(model, fit.Posterior.Scatters, model.PositionOf(kinetics.StartAt(values, fit.Estimate)), settings.Workers);
            return fit.LogLikelihood - without.LogLikelihood < GeneratorReader.SeenGain;
        }

        return [.. Enumerable.Range(0, estimate.Values.Length)
            .Where(p => !scheme.IsSlope[p] && estimate.OfParameter(p).StandardError > Bootstrap.LargestError && IsUnseen(p))];
    }

    private SchemeEstimate EstimateOf(double[] position, Matrix<double> covariance) =>
        SchemeEstimate.Of(kinetics, position, covariance, model.Parameters.Select(parameter => parameter.PriorWidth).DefaultIfEmpty(1));

    private SchemeFit Describe(Fit fit, SchemeEstimate estimate, double evidence, StopReason stopReason)
    {
        SignalReading reading = data.Read(fit);
        var result = new SchemeFit(scheme, estimate)
        {
            LogLikelihood = fit.LogLikelihood,
            Evidence = evidence,
            RecordingCount = data.Recordings.Count,
            ChannelCount = settings.ChannelCount,
            Seed = settings.Seed,
            Unit = data.Recordings[0].IsTimed ? "1/s" : $"1/{reading.StepName}",
            FirstNode = kinetics.StartsAtEquilibrium ? FirstNode.Equilibrium : FirstNode.Free,
            StopReason = stopReason,
            Iterations = stopReason == StopReason.NotFitted ? 0 : fit.Passes,
            Conditions = SchemeCondition.Of(data.Recordings),
            Recordings = data.Recordings,
            Levels = new(reading.Levels),
            SecondAcceptorShares = new(reading.SecondAcceptorShares),
            Brightness = new(reading.Brightness),
            Widths = new(reading.Widths ?? []),
            NoiseModel = reading.NoiseModel,
            Baseline = reading.Baseline,
            Hum = reading.Hum,
            Exposure = reading.Exposure,
            Resolution = reading.Resolution,
            Stride = reading.Stride,
            Decode = data.NodePaths(fit),
        };
        return result with { Warnings = new([.. data.Warnings(fit), .. layout.Warnings, .. Doubts(result)]) };
    }

    private IEnumerable<string> Doubts(SchemeFit fit)
    {
        if (fit.StopReason == StopReason.IterationCap)
        {
            yield return "The fit stopped at the cap on passes, so its values and its evidence are not final. Raise -MaxIterations.";
        }

        if (!fit.Levels.SequenceEqual(fit.Levels.Order()))
        {
            yield return "Its fitted levels do not rise with their numbers, so its nodes do not show what -Level says. Check -Level, or use fewer levels.";
        }

        if (fit.Parameters.Where(parameter => parameter.IsUpperLimit).Select(parameter => parameter.Name).ToArray() is [_, ..] unseen)
        {
            yield return $"The data can do without {string.Join(", ", unseen)}: quote only the upper limit.";
        }

        string[] open = [.. fit.Parameters.Where(parameter => !parameter.Determined && !parameter.IsUpperLimit).Select(parameter => parameter.Name)];
        if (open.Length > 0 && fit.StopReason != StopReason.NotFitted)
        {
            yield return $"The data do not determine {string.Join(", ", open)}. Fix or tie a rate, leave out a step, or add other conditions.";
        }

        if (fit.Conditions.DistinctBy(
            condition => SchemeDraft.Table(scheme.Variables, scheme.Variables.Select(name => condition.Variables[name]))).Count()
            < fit.Conditions.Length)
        {
            yield return "Some conditions differ in no variable that its rates depend on, so they were fitted with the same rates.";
        }
    }
}

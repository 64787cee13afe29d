using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Search.States;

/// <summary>One model in a search. It is fitted roughly at first, and exactly once a comparison with it is close.</summary>
internal sealed class Candidate(Fit fit, StateShape shape, EnsembleSettings settings, Workers workers)
{
    /// <summary>The most, in nats for each kinetic parameter, that a rough evidence is taken to lie under the exact one.</summary>
    public const double RoughError = 1.5;

    // The exact evidence costs a pass for each parameter. Larger models than this are compared by the rough one, which asks more of them.
    private const int MostCompared = 30;

    private Curvature? curvature;

    public Fit Fit { get; private set; } = fit;

    public StateShape Shape => shape;

    public int StateCount => shape.StateCount;

    public bool IsContinuum => Fit.Model.Kinetics is ContinuumKinetics;

    public double Evidence => (curvature?.Evidence ?? Fit.Evidence) + Numberings;

    /// <summary>With the curvature that a known path would give.</summary>
    public double RoughEvidence => Fit.Evidence + Numberings;

    public int ParameterCount => CountParameters(Fit.Model);

    public bool IsLarge => ParameterCount > MostCompared;

    /// <summary>Each numbering of the states is a peak of its own, and so is each direction of a continuum.</summary>
    private double Numberings => LogNumberings(Fit.Model.Kinetics);

    /// <summary>With their own rates, molecules each settle in their own time, so a fit's tolerance is for every twenty of them.</summary>
    public static double Looseness(Model model) => model.KineticsScatter ? Math.Max(1, model.RecordingCount / 20.0) : 1;

    /// <summary>The kinetics' shared parameters, but for those that the prior pins.</summary>
    public static int CountParameters(Model model) => model.Kinetics.Parameters.Count(parameter => parameter.PriorWidth > 0.01);

    public static double LogNumberings(IKinetics kinetics) =>
        MathNet.Numerics.SpecialFunctions.FactorialLn(kinetics is StateKinetics states ? states.Shape.StateCount : 2);

    /// <summary>Whether it has more evidence than another by a margin.</summary>
    public bool Leads(Candidate other, double margin)
    {
        // The parameters that two models have in common add as much to each one's exact evidence.
        int common = IsContinuum == other.IsContinuum ? Math.Min(ParameterCount, other.ParameterCount) : 0;
        double lead = RoughEvidence - other.RoughEvidence - margin;
        bool close = lead > -RoughError * (ParameterCount - common) && lead < RoughError * (other.ParameterCount - common);
        return close && !IsLarge && !other.IsLarge ? Refine().Evidence > other.Refine().Evidence + margin : lead > 0;
    }

    /// <summary>Of all its shared parameters, at the top.</summary>
    public Matrix<double> Covariance() => Refine().curvature!.Completed(workers).Covariance;

    /// <summary>Climbs to the top, and allows for what the hidden path leaves uncertain.</summary>
    public Candidate Refine()
    {
        if (curvature is null)
        {
            // Among a hundred molecules or more, some one is always still creeping along a ridge of its own.
            double looseness = Looseness(Fit.Model);
            Fit = new Climb(Fit, workers).Finish(settings.Tolerance * looseness * Math.Min(looseness, 5), settings.MaxIterations);
            curvature = Curvature.OfKinetics(Fit, workers);
        }

        return this;
    }
}

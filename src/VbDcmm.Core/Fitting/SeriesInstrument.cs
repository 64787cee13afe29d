using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Fitting;

/// <summary>A parameter of an instrument that one condition has its own value of. Both are places, from 0.</summary>
internal readonly record struct Shift(int Condition, int Parameter);

/// <summary>Another instrument, whose recordings are sorted into conditions. Their variables say only which condition they have.</summary>
internal sealed class SeriesInstrument : IInstrument
{
    private readonly IInstrument shared;
    private readonly int[] conditionOf;
    private readonly Shift[] shifts;

    /// <param name="shared">Has all the recordings.</param>
    /// <param name="conditionOf">Each one's condition, from 0.</param>
    /// <param name="shifts">Each adds a parameter, after the instrument's own.</param>
    public SeriesInstrument(IInstrument shared, int[] conditionOf, params Shift[] shifts)
    {
        (this.shared, this.conditionOf, this.shifts) = (shared, conditionOf, shifts);
        Conditions = [.. Enumerable.Range(0, conditionOf.Max() + 1).Select(place => new VariableSet([new("condition", place)]))];
        Recordings = [.. shared.Recordings.Zip(conditionOf, (recording, place) => recording with { Variables = Conditions[place] })];
        Parameters = [.. shared.Parameters, .. shifts.Select(ParameterOf)];
    }

    /// <summary>The variables that stand for each condition.</summary>
    public VariableSet[] Conditions { get; }

    public IReadOnlyList<Recording> Recordings { get; }

    public int LevelCount => shared.LevelCount;

    public double Resolution => shared.Resolution;

    public double MostJumps => shared.MostJumps;

    public bool MayStartFreely => shared.MayStartFreely;

    public bool ResolvesSubStates => shared.ResolvesSubStates;

    public IReadOnlyList<Parameter> Parameters { get; }

    public IReadOnlyList<Coefficients> Coefficients => shared.Coefficients;

    /// <summary>One state, with each condition's own rates.</summary>
    public Model OneStateEach(bool atEquilibrium = true) =>
        new(ConditionKinetics.OnTransitions(new StateKinetics(new(1, LevelCount, Resolution) { AtEquilibrium = atEquilibrium }), Conditions), this);

    public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps) =>
        shifts.Length == 0 ? shared.Join(nodes, steps) : new Shifted(this, shared.Join(nodes, steps));

    private Parameter ParameterOf(Shift shift)
    {
        Parameter moved = shared.Parameters[shift.Parameter];
        return new(Invariant($"{moved.Name} in condition {shift.Condition}"), 0, moved.PriorWidth / 2) { LongestStep = moved.LongestStep };
    }

    private sealed class Shifted(SeriesInstrument series, ILikelihood shared) : ILikelihood
    {
        private readonly int count = series.shared.Parameters.Count;

        public void Evaluate(Pass pass, Workers workers)
        {
            var inner = new Pass(pass.Chains, pass.ChainOf, [.. pass.Values.Select(ValuesOf)], pass.Coefficients);
            shared.Evaluate(inner, workers);
            inner.LogLikelihood.CopyTo(pass.LogLikelihood, 0);
            inner.ChainGradients.CopyTo(pass.ChainGradients, 0);
            inner.CoefficientGradient.CopyTo(pass.CoefficientGradient, 0);
            inner.CoefficientInformation.CopyTo(pass.CoefficientInformation, 0);
            pass.RoundingError = inner.RoundingError;
            for (int recording = 0; recording < pass.Values.Length; recording++)
            {
                pass.Gradient[recording] = WithShifts(inner.Gradient[recording], recording);
                pass.Information[recording] = WithShifts(inner.Information[recording], recording);
            }
        }

        private double[] ValuesOf(double[] all, int recording)
        {
            double[] values = all[..count];
            for (int place = 0; place < series.shifts.Length; place++)
            {
                values[series.shifts[place].Parameter] += series.shifts[place].Condition == series.conditionOf[recording] ? all[count + place] : 0;
            }

            return values;
        }

        private double[] WithShifts(double[] own, int recording) =>
            [.. own, .. series.shifts.Select(shift => shift.Condition == series.conditionOf[recording] ? own[shift.Parameter] : 0)];
    }
}

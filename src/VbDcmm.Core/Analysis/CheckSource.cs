using VbDcmm.Checks;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Search.States;

namespace VbDcmm.Analysis;

/// <summary>For the figure of model checks, from their rows or from any fit.</summary>
internal sealed class CheckSource(FigureOptions options) : FigureSource
{
    private readonly List<ModelCheck> checks = [];

    public override bool TryAdd(object input)
    {
        IReadOnlyList<ModelCheck> held = input switch { ModelCheck check => [check], EnsembleFit ensemble => ensemble.Checks, _ => [] };
        checks.AddRange(held);
        return held.Count > 0;
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        IReadOnlyList<ModelCheck> rows = stages.ModelChecks(input, options.Seed);
        return () => checks.AddRange(rows);
    }

    public override Figure? Draw() => checks.Count == 0 ? null : CheckFigure.Draw(checks, options.SignalName);
}

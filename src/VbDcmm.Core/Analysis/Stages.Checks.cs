using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The fits that an input already holds: none for a trace or a filtered trace.</summary>
    public IReadOnlyList<DcmmFit> HeldFits(object input) => input is TimeTrace or FilteredTrace ? [] : Fits(input);

    /// <summary>Each level path in an input, with its states if it has them or they are <paramref name="needed"/>.</summary>
    public (FilteredTrace Filtered, FramePath? States)[] Paths(object input, bool needed) =>
        input is SchemeFit scheme ? [.. scheme.Paths(new(1, Cancellation)).Select(path => (path.Filtered, (FramePath?)path.Nodes))]
        : (needed ? Fits(input) : HeldFits(input)) is { Count: > 0 } fits
            ? [.. fits.Select(fit => (fit.Filtered, (FramePath?)fit.StatePath))]
            : [(Filtered(input), null)];
}

using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Results;

namespace VbDcmm.Analysis;

/// <summary>For the histograms of dwell lists and of the rows of Measure-DwellTime. All other input goes to the usual source.</summary>
internal sealed class MixtureSource(Look look, FigureSource usual) : FigureSource
{
    private readonly List<DwellComponent> components = [];

    public override bool TryAdd(object input)
    {
        components.AddRange(input is DwellComponent component ? [component] : []);
        return input is DwellComponent || (!HasDwells(input) && usual.TryAdd(input));
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        if (!HasDwells(input))
        {
            return usual.Prepare(input, inEnsemble, stages);
        }

        DwellFit[] fits = input is DwellFit one ? [one] : stages.Note(new DwellListFits(Stages.NameOf(input), Stages.DwellLists(input))).Rows();
        int[] counts = input is DwellFit ? [1] : DwellBursts.UsualCounts;
        DwellComponent[] rows = [.. fits.SelectMany(fit => stages.Note(new DwellMixture(fit, counts, stages.Cancellation)).Rows)];
        return () => components.AddRange(rows);
    }

    public override Figure? Draw() =>
        components.Count == 0 ? usual.Draw()
        : usual.Draw() is null ? MixtureFigure.Draw(components, look)
        : new([[Panel.Saying("Mixtures and other results cannot share a figure.")]]);

    private static bool HasDwells(object input) => input is DwellFit || Stages.DwellLists(input).Length > 0;
}

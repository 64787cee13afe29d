using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>For the histograms of dwell lists and of the rows of Measure-DwellTime. All other input goes to the usual source.</summary>
internal sealed class MixtureSource(Look look, FigureSource usual) : FigureSource
{
    private readonly List<DwellComponent> components = [];

    public override bool TryAdd(object input)
    {
        components.AddRange(input is DwellComponent component ? [component] : []);
        return input is DwellComponent || (input is not (DwellList or DwellFit) && usual.TryAdd(input));
    }

    public override Action Prepare(object input, bool inEnsemble, Stages stages)
    {
        if (input is not (DwellList or DwellFit))
        {
            return usual.Prepare(input, inEnsemble, stages);
        }

        DwellFit[] fits = input is DwellList list ? stages.Note(new DwellListFits(list.Name, [list])).Rows() : [(DwellFit)input];
        int[] counts = input is DwellList ? DwellBursts.UsualCounts : [1];
        DwellComponent[] rows = [.. fits.SelectMany(fit => stages.Note(new DwellMixture(fit, counts, stages.Cancellation)).Rows)];
        return () => components.AddRange(rows);
    }

    public override Figure? Draw() =>
        components.Count == 0 ? usual.Draw()
        : usual.Draw() is null ? MixtureFigure.Draw(components, look)
        : new([[Panel.Saying("Mixtures and other results cannot share a figure.")]]);
}

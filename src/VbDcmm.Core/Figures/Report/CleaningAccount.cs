using System.Globalization;
using VbDcmm.Cleaning;
using VbDcmm.Traces;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>The edits of one trace and the doubts about its movie, on their way to the report.</summary>
internal sealed record TraceEdits(ValueList<string> Edits, ValueList<string> Doubts);

/// <summary>What was done to the traces before the analysis, as sentences for the methods paragraph, in the order of the steps.</summary>
internal sealed class CleaningAccount
{
    private readonly List<Tally> tallies = [];
    private int traceCount;

    public List<string> Doubts { get; } = [];

    public void Add(TraceEdits trace)
    {
        Doubts.AddRange([.. trace.Doubts.Except(Doubts)]);
        int place = 0;
        foreach (string edit in trace.Edits)
        {
            (EditStep? step, string[] values) = EditStep.Parse(edit);

            // Steps that apply one value to many traces get a sentence for each value.
            bool byValue = step == EditStep.Selected || step == EditStep.GivenBackground || step == EditStep.DirectBackground
                || step == EditStep.Corrected || step == EditStep.CorrectedByEstimate || step == EditStep.Scored;
            string key = step is null ? WarningList.Wording(edit) : byValue ? edit : "";
            int found = tallies.FindIndex(tally => tally.Step == step && tally.Key == key);
            if (found < 0)
            {
                tallies.Insert(found = place, new(step, key, edit));
            }

            tallies[found].Add(traceCount, values);
            place = found + 1;
        }

        traceCount++;
    }

    public IEnumerable<string> Sentences()
    {
        if (tallies.Count == 0)
        {
            yield return "The traces were analysed as supplied, with no cleaning and no selection.";
        }

        foreach (Tally tally in tallies)
        {
            yield return Sentence(tally);
        }

        bool hasGamma = tallies.Exists(tally => (tally.Step == EditStep.Corrected || tally.Step == EditStep.CorrectedByEstimate)
            && tally.Values[0][0] == "gamma");
        if (!hasGamma && tallies.Exists(tally => tally.Step is { RemovesDarkness: true }))
        {
            yield return "This analysis did not correct FRET for gamma.";
        }

        if (tallies.Count > 0 && !tallies.Exists(tally => tally.Step == EditStep.Selected || tally.Step == EditStep.Scored))
        {
            yield return "Traces were not selected by eye or by a score.";
        }

        if (tallies.Exists(tally => tally.Step is { RemovesDarkness: true }))
        {
            yield return "Any spot without a stretch in which both dyes were lit was left out.";
        }
    }

    private string Sentence(Tally tally)
    {
        EditStep? step = tally.Step;
        string[] first = tally.Values[0];
        string traces = tally.TraceCount == traceCount && traceCount > 1 ? "all traces" : Count(tally.TraceCount, "trace");
        string Typical(int i) => Number(MathNet.Numerics.Statistics.Statistics.Median(tally.Numbers(i)));
        string Sum(int i, string noun) => Count((long)tally.Numbers(i).Sum(), noun);
        string Medians() => $"(medians: {Typical(0)} counts in the donor channel and {Typical(1)} in the acceptor channel)";
        (EditStep Step, Func<string> Sentence)[] wordings =
        [
            (EditStep.Selected, () => $"Traces were sorted by eye, and {first[0]} of {first[1]} were kept."),
            (EditStep.Cropped, () => $"We cropped {traces} to "
                + (tally.Values.TrueForAll(first.SequenceEqual) ? $"frames {first[0]} to {first[1]}." : "a chosen stretch each.")),
            (EditStep.GivenBackground, () => $"A background of {first[0]} (donor) and {first[1]} (acceptor) counts was subtracted from {traces}."),
            (EditStep.DirectBackground, () => $"A background of {first[0]} counts was subtracted from the directly excited acceptor of {traces}."),
            (EditStep.OwnBackground, () => $"In {traces}, the background was read while the donor was dark, and subtracted {Medians()}."),
            (EditStep.VisitBackground, () => $"In {traces}, the background was read beside each visit of a molecule, and subtracted {Medians()}."),
            (EditStep.PeerBackground, () => $"In {traces} with no dark donor, the median background of the other spots was subtracted {Medians()}."),
            (EditStep.Bleached, () => $"We cut {traces} where the first dye bleached (the donor in "
                + $"{Whole(tally.Values.Count(cut => cut[1] == "donor"))}, the acceptor in {Whole(tally.Values.Count(cut => cut[1] != "donor"))})."),
            (EditStep.Unbleached, () => $"A search for bleaching found none in {traces}."),
            (EditStep.CutToVisits, () => $"In {traces} that showed mostly background, only the visits of molecules were kept ({Sum(2, "visit")})."),
            (EditStep.MaskedBlinks, () => $"Blinks of either dye were looked for in {traces}, and treated as missing data "
                + $"({Sum(0, "frame")} in {Sum(1, "blink")})."),
            (EditStep.MaskedAbsence, () =>
                $"Frames between visits, or with a dark dye, were treated as missing data in {traces} ({Sum(0, "frame")})."),
            (EditStep.OtherLaser, () => $"Frames in which the lasers were changed were left out of {traces} (median: {Typical(0)} frames)."),
            (EditStep.SecondMolecule, () => $"In {traces}, the frames before a second molecule bleached were left out ({Sum(0, "frame")})."),
            (EditStep.Scored, () => "Spots were scored for a long, steady and unbroken light of a usual brightness, without regard to their FRET, "
                + $"and the {first[1]} of {first[2]} that scored at least {first[0]} were kept."),
            (EditStep.Corrected, () => $"FRET was corrected for a {first[0]} of {first[1]} in {traces}."),
            (EditStep.CorrectedByEstimate, () => $"FRET was corrected for a {first[0]} of {first[1]} in {traces} "
                + $"(the weighted median of {first[3]} molecules, from the bleaching of their dyes; standard error {first[2]})."),
            (EditStep.DroppedIdealized, () => $"The idealised signal supplied with {traces} was not used."),
        ];
        return Array.Find(wordings, wording => wording.Step == step).Sentence?.Invoke()
            ?? $"In {traces}, a step such as this was taken: {tally.Example}.";
    }

    private sealed class Tally(EditStep? step, string key, string example)
    {
        private int lastTrace = -1;

        public EditStep? Step => step;

        public string Key => key;

        public string Example => example;

        public List<string[]> Values { get; } = [];

        public int TraceCount { get; private set; }

        public void Add(int trace, string[] values)
        {
            TraceCount += trace == lastTrace ? 0 : 1;
            lastTrace = trace;
            Values.Add(values);
        }

        public IEnumerable<double> Numbers(int place) =>
            Values.Select(values => double.TryParse(values[place], CultureInfo.InvariantCulture, out double number) ? number : 0);
    }
}

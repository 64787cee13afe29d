using VbDcmm.Formats;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Search.States;

namespace VbDcmm.Figures.Report;

/// <summary>Where a run keeps its results.</summary>
/// <param name="Fits">The file of the single fits, or of ensembles that stand alone.</param>
/// <param name="Models">The file of the ensembles that stand beside single fits.</param>
internal sealed record ResultFiles(string Fits, string Models);

/// <summary>The whole command that draws each of the report's figures again, as a file for a paper.</summary>
internal sealed class FigureCommands(ReportBuilder report)
{
    private const string Piped = "$results";

    public string Note => "Under each figure is the command that saves it for a paper. "
        + (report.Files is null ? $"{Piped} stands for what you piped into Export-VbDcmmReport." : "Run it in the folder of this report.");

    public string Ensembles => Only("EnsembleFit", Load(report.Ensembles.Select(FileOf)), isMixed: HasLoneEnsemble && (HasSingleFits || HasSchemes));

    public string Fits => Only("DcmmFit", Load([report.Files?.Fits]), isMixed: HasLoneEnsemble || HasSchemes);

    public string Schemes => Only("SchemeFit", Piped, isMixed: report.HasResults);

    /// <summary>A run's clusters are not saved, so they are made again. Piped ones may have any settings, and are used as they came.</summary>
    public string Arrows
    {
        get
        {
            ClusterSettings usual = new(), used = report.Clusterings.FirstOrDefault()?.Clustering.Settings ?? usual;
            return report.Files is null ? (HasLoneEnsemble || HasSchemes ? $"{Piped} | Where-Object {{ -not $_.Summary }}" : Piped)
                : used.Seed == usual.Seed && used.EvenCounts.SequenceEqual(usual.EvenCounts) ? Fits
                : FormattableString.Invariant($"{Fits} | Group-KineticArrow -ClusterCount {string.Join(", ", used.EvenCounts)} -Seed {used.Seed}");
        }
    }

    private bool HasLoneEnsemble => !report.Ensembles.TrueForAll(report.IsBeside);

    private bool HasSingleFits => report.Pools.All.Any(report.HasTwoStages);

    private bool HasSchemes => report.Schemes.Count > 0;

    public string Molecule(EnsembleFit fit, int index)
    {
        int place = report.Ensembles.Where(other => FileOf(other) == FileOf(fit)).TakeWhile(other => !ReferenceEquals(other, fit)).Count();
        string source = Only("EnsembleFit", Load([FileOf(fit)]), isMixed: !report.IsBeside(fit) && (HasSingleFits || HasSchemes));
        string members = fit.Fits.Count > 0 ? nameof(fit.Fits) : fit.Bursts.Count > 0 ? nameof(fit.Bursts) : nameof(fit.Molecules);
        return FormattableString.Invariant($"@({source})[{place}].{members}[{index}]");
    }

    public string Scheme(int index) => FormattableString.Invariant($"@({Schemes})[{index}]");

    public string Whole(ReportFigure figure) => $"{figure.Source} | Export-VbDcmmFigure {figure.FileName}.pdf -Kind {figure.Kind}{figure.Options}"
        + (report.SignalName is null ? "" : $" -SignalLabel {PowerShellText.Of(report.SignalName)}");

    private static string Only(string type, string source, bool isMixed) => isMixed ? $"{source} | Where-Object {{ $_.GetType().Name -eq '{type}' }}" : source;

    private string? FileOf(EnsembleFit fit) => report.IsBeside(fit) ? report.Files?.Models : report.Files?.Fits;

    private string Load(IEnumerable<string?> files) => report.Files is null ? Piped : $"Import-VbDcmmResult {string.Join(", ", files.Distinct())}";
}

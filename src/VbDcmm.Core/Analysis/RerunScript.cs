using VbDcmm.Formats;
using VbDcmm.Formats.Results;

namespace VbDcmm.Analysis;

/// <summary>The script that repeats a run into another folder.</summary>
internal static class RerunScript
{
    private const string Opening = "# Repeats a run of Invoke-VbDcmm.";

    public static bool IsOurs(string file) => new FileInfo(file).Length > 0 && File.ReadLines(file).FirstOrDefault() == Opening;

    /// <summary>For a run that read files. Their paths are as they were typed, so the script starts from the same folder.</summary>
    public static string FromFiles(IEnumerable<KeyValuePair<string, object>> parameters, string folder) => Script(
        "It reads the same files again. If they have moved, give -WorkingDirectory, or mend the paths below.",
        $",\n    [string] $WorkingDirectory = {PowerShellText.Of(folder)}",
        parameters,
        """
        $OutputPath = $PSCmdlet.GetUnresolvedProviderPathFromPSPath($OutputPath)
        Push-Location -LiteralPath $WorkingDirectory -ErrorAction Stop
        try { Invoke-VbDcmm @settings -OutputPath $OutputPath } finally { Pop-Location }
        """);

    /// <summary>For a run of piped objects, which the result file holds.</summary>
    /// <param name="parameters">Those that act after the import, the cleaning and the selection.</param>
    /// <param name="fitsAgain">False if fits were piped in: they are then used as they are, as the run used them.</param>
    public static string FromResult(IEnumerable<KeyValuePair<string, object>> parameters, bool fitsAgain) => Script(
        $"The input was piped in, so it is taken from {OutputFolder.ResultName} beside this script, already cleaned and selected.",
        "",
        parameters,
        $"Import-VbDcmmResult -LiteralPath (Join-Path $PSScriptRoot {OutputFolder.ResultName}) |\n" + (!fitsAgain ? "" : """
                ForEach-Object {
                    if (-not $_.Summary) { $_.Filtered.Trace }
                    elseif ($_.Bursts.Count) { $_.Bursts.Stream }
                    elseif ($_.Molecules.Count) { $_.Molecules }
                    else { $_.Fits.Filtered.Trace }
                } |

            """) + "    Invoke-VbDcmm @settings -OutputPath $OutputPath");

    private static string Script(string source, string moreParameters, IEnumerable<KeyValuePair<string, object>> parameters, string command) => $$"""
        {{Opening}}
        # {{source}}
        param(
            [Parameter(Mandatory)] [string] $OutputPath{{moreParameters}}
        )
        $PSDefaultParameterValues = @{}
        if ((Get-Command Invoke-VbDcmm -ErrorAction Stop).Version.ToString(3) -ne '{{ResultHeader.CurrentVersion}}') {
            Write-Warning 'VbDcmm {{ResultHeader.CurrentVersion}} made the first run. This is another version, so the numbers may differ.'
        }
        $settings = @{
        {{string.Concat(parameters.OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => $"    {pair.Key} = {PowerShellText.Of(pair.Value)}\n"))}}}
        {{command}}

        """;
}

# Analyses the given files, or simulated traces, and shows the result.
param([string[]] $Path, [double] $FrameTime, [string] $OutputPath)

Import-Module (Get-RepositoryPath 'VbDcmm.psd1')
$output = @{ OutputPath = $OutputPath; ErrorAction = 'Continue' }
if (-not $OutputPath) {
    # Only the default folder is ours to overwrite.
    $output.OutputPath = Get-RepositoryPath 'vbdcmm-results'
    $output.Force = $true
}

$summary = if ($Path) {
    if ($PSBoundParameters.ContainsKey('FrameTime')) { $output.FrameTime = $FrameTime }
    Invoke-VbDcmm -Path $Path -Recurse @output
}
else {
    Write-Host 'Analysing 60 simulated molecules that switch among three hidden states. Give -Path for your own.'
    New-SyntheticTrace -Preset ThreeState -Count 60 -Seed 1 | Invoke-VbDcmm @output
}
if (-not $summary.TraceCount) { throw 'No trace could be analysed.' }

$summary | Format-List | Out-Host
Import-Csv -LiteralPath (Join-Path $summary.OutputPath 'traces.csv') | Group-Object StateCount |
    Format-Table @{ Label = 'StateCount'; Expression = 'Name' }, @{ Label = 'Traces'; Expression = 'Count' } | Out-Host
Import-Csv -LiteralPath (Join-Path $summary.OutputPath 'clusters.csv') | Format-Table -AutoSize Cluster, Partner, ArrowCount,
    @{ Label = 'Rates before'; Expression = { ($_.BeforeRate -split ' ').ForEach({ '{0:G3}' -f [double]$_ }) -join ', ' } },
    @{ Label = 'Rates after'; Expression = { ($_.AfterRate -split ' ').ForEach({ '{0:G3}' -f [double]$_ }) -join ', ' } }, Unit | Out-Host
Write-Host "Open $(Join-Path $summary.OutputPath 'report.html')"

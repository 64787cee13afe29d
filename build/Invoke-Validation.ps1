# Runs the studies in examples/, writes their tables and maps, and checks the paper's main claim.
param([string] $Filter)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
. (Join-Path $PSScriptRoot 'Common.ps1')
$folder = [System.IO.Directory]::CreateDirectory((Get-RepositoryPath 'artifacts/validation')).FullName
Import-Module (Get-RepositoryPath 'VbDcmm.psd1')
Set-Location -LiteralPath (Get-RepositoryPath 'examples')
$rows = @{}
$studies = [ordered]@{
    'rate-ratio'           = { ./Measure-RateRatio.ps1 }
    'rate-ratio-posterior' = { ./Measure-RateRatio.ps1 -FrameCount 8800 -Decoder Posterior }
    'switch-rate'          = {
        ./Measure-SwitchRate.ps1
        ./Measure-SwitchRate.ps1 -Second 0.025, 0.1 -FrameCount 8800 -Seed 1101
        ./Measure-SwitchRate.ps1 -Second 0.1, 0.2 -FrameCount 8800 -Seed 1201
    }
    'dtotal'               = { $rows['rate-ratio', 'switch-rate'] | ForEach-Object { $_ } | ./Group-DTotal.ps1 }
    'dtotal-fitted'        = { $rows['rate-ratio', 'switch-rate'] | ForEach-Object { $_ } | ./Group-DTotal.ps1 -By FittedDTotal }
    'prior-switch'         = { ./Measure-Prior.ps1 -Prior Switch }
    'prior-transition'     = { ./Measure-Prior.ps1 -Prior Transition }
    'f-against-g'          = { ./Compare-Evidence.ps1 }
    'presets'              = { ./Measure-Preset.ps1 }
    'landscape'            = { ./Measure-Landscape.ps1 }
}
$ratios = 'Second state over first, 1>2', 'Second state over first, 2>1'
$axes = @{
    'rate-ratio'       = $ratios
    'f-against-g'      = $ratios
    'switch-rate'      = 'Chance a frame of leaving the first state', 'Chance a frame of leaving the second state'
    'prior-switch'     = 'SwitchPrior', 'StayPrior'
    'prior-transition' = 'TransitionPrior', 'DwellPrior'
}
$names = @($studies.Keys) -like "*$Filter*"
if (-not $names) { throw "No study's name contains '$Filter'. Choose from: $($studies.Keys -join ', ')." }
if ($names -like 'dtotal*') { $names = @('rate-ratio', 'switch-rate') + $names | Select-Object -Unique }

foreach ($name in $names) {
    $time = Measure-Command { $rows[$name] = & $studies[$name] }
    $rows[$name] | Export-Csv -LiteralPath (Join-Path $folder "$name.csv")
    foreach ($map in $rows[$name].Where({ $_.X }) | Group-Object { $_.Second }, { $_.FrameCount }) {
        $file = (@($name) + $map.Values | Where-Object { $_ }) -join '-' -replace ' ', '-'
        $labels = $axes[$name -replace '-posterior']
        $null = $map.Group | Export-VbDcmmFigure -LiteralPath (Join-Path $folder "$file.svg") -XLabel $labels[0] -YLabel $labels[1] -Force
    }
    '{0,-22}{1,4} rows in {2,4:F0} s' -f $name, $rows[$name].Count, $time.TotalSeconds
}
"The tables and maps are in $folder."

if ($rows['rate-ratio']) {
    $fourfold = $rows['rate-ratio'].Where({ $_.FrameCount -eq 8800 -and [Math]::Abs([Math]::Log2($_.X)) -ge 2 -and [Math]::Abs([Math]::Log2($_.Y)) -ge 2 })
    $worst = $fourfold | Sort-Object Overlap -Top 1
    $verdict = 'Where both rates differ fourfold or more, at 8,800 frames, the least overlap is {0:F3}, at ratios {1} and {2}.' -f $worst.Overlap, $worst.X, $worst.Y
    if (-not ($worst.Overlap -ge 0.88)) { throw "$verdict It must be at least 0.88." }
    $verdict
}

# What do the dwell checks say of whole traces, and of the pieces between switches? -Path adds measured traces of 0.1 s a frame.
param([int] $Count = 1000, [int] $Seed = 1, [string] $Path)

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'

function Measure-Case([string] $Case) {
    $fits = $input | Measure-VbDcmmEvidence
    foreach ($cut in $false, $true) {
        $rows = $fits | Measure-DwellTime -ByState:$cut
        $tested = $rows.Where({ $null -ne $_.PValue })
        $phi = $rows.Phi20Values | Measure-Object -Average -StandardDeviation
        [pscustomobject]@{
            Case = $Case; Cut = $cut; Tests = $tested.Count
            PercentUnder05 = 100 * $tested.Where({ $_.PValue -lt 0.05 }).Count / $tested.Count
            Phi20 = $phi.Average; Spread = $phi.StandardDeviation
        }
    }
}

$set = @{ Count = $Count; Seed = $Seed }
New-SyntheticTrace @set -Preset Homogeneous | Measure-Case 'Homogeneous'
New-SyntheticTrace @set -Preset Homogeneous -FrameCount 600 | Measure-Case 'Homogeneous, 600 frames'
New-SyntheticTrace @set -Level 0.1, 0.9 -Rate 5, 5 -FrameCount 300 | Measure-Case 'Dwells of 2 frames'
New-SyntheticTrace @set -Preset Homogeneous -Exposure Averaged | Measure-Case 'Homogeneous, averaged frames'
New-SyntheticTrace @set -Preset Homogeneous -Noise 0.3 | Measure-Case 'Homogeneous, noise 0.3'
New-SyntheticTrace @set -Preset ThreeState | Measure-Case 'ThreeState'
if ($Path) { Import-TimeTrace $Path -Recurse -FrameTime 0.1 | Measure-Case (Split-Path -Leaf $Path) }

# How fast may the states switch? X and Y are the probabilities per frame of leaving the first state and the second.
param(
    [double[]] $Probability = (0.00025, 0.0005, 0.001, 0.002, 0.005),
    [double[]] $Second = (0.00625, 0.0125),
    [int[]] $FrameCount = (8800, 4400, 2200),
    [int] $Count = 100,
    [int] $Seed = 1001
)

. (Join-Path $PSScriptRoot 'Study.ps1')
foreach ($frames in $FrameCount) {
    foreach ($x in $Probability) {
        foreach ($y in $Probability) {
            $traces = New-StudyTrace $Second ($x, $y) -FrameCount $frames -Count $Count -Seed ($Seed++)
            Measure-Study $traces ([ordered]@{ Second = "$Second"; X = $x; Y = $y; DTotal = Get-TrueDTotal $Second ($x, $y) })
        }
    }
}

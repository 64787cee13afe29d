# How much do the priors matter? X and Y are the prior weights on leaving and on staying: of a state (Switch) or of a level (Transition).
param(
    [ValidateSet('Switch', 'Transition')] [string] $Prior = 'Switch',
    [double[]] $Leave = (0.1, 1, 10),
    [double[]] $Stay = $(if ($Prior -eq 'Switch') { 10, 100, 1000, 10000, 100000 } else { 1, 10, 100, 1000 }),
    [double[][]] $Second = ((0.00625, 0.0125), (0.025, 0.1), (0.1, 0.2)),
    [int] $FrameCount = 8800,
    [int] $Count = 100,
    [int] $Seed = 2001
)

. (Join-Path $PSScriptRoot 'Study.ps1')
foreach ($state in $Second) {
    $traces = New-StudyTrace $state -FrameCount $FrameCount -Count $Count -Seed ($Seed++)
    foreach ($x in $Leave) {
        foreach ($y in $Stay) {
            $fit = if ($Prior -eq 'Switch') { @{ SwitchPrior = $x; StayPrior = $y } } else { @{ TransitionPrior = $x; DwellPrior = $y } }
            Measure-Study $traces ([ordered]@{ Second = "$state"; X = $x; Y = $y }) -Fit $fit
        }
    }
}

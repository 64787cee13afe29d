# More states and more levels: the paper's named simulations, at each length.
param([int[]] $FrameCount = (8800, 4400, 2200), [int] $Count = 100, [int] $Seed = 4001)

. (Join-Path $PSScriptRoot 'Study.ps1')
$statesAndLevels = [ordered]@{ TwoState = 2, 2; ThreeState = 3, 2; ThreeLevel = 2, 3; MixedLevels = 2, 4; FourState = 4, 4 }
foreach ($preset in $statesAndLevels.Keys) {
    $states, $levels = $statesAndLevels[$preset]
    foreach ($frames in $FrameCount) {
        $traces = New-SyntheticTrace -Preset $preset -FrameCount $frames -Count $Count -Seed ($Seed++) | Invoke-HmmFilter -LevelCount $levels -WarningAction SilentlyContinue
        Measure-Study $traces ([ordered]@{ Preset = $preset }) -StateCount $states
    }
}

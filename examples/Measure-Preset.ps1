# More states and more levels: the paper's named simulations, at each length.
param([int[]] $FrameCount = (8800, 4400, 2200), [int] $Count = 100, [int] $Seed = 4001)

. (Join-Path $PSScriptRoot 'Study.ps1')
$levels = [ordered]@{ TwoState = 2; ThreeState = 2; ThreeLevel = 3; MixedLevels = 4; FourState = 4 }
foreach ($preset in $levels.Keys) {
    foreach ($frames in $FrameCount) {
        $traces = New-SyntheticTrace -Preset $preset -FrameCount $frames -Count $Count -Seed ($Seed++) | Invoke-HmmFilter -LevelCount $levels[$preset] -WarningAction SilentlyContinue
        Measure-Study $traces ([ordered]@{ Preset = $preset })
    }
}

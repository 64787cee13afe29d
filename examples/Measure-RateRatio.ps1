# How different must two states be, and how long the traces? X and Y are the second state's 1>2 and 2>1 over the first's.
param([double[]] $Ratio = (0.125, 0.25, 0.5, 1, 2, 4, 8), [int[]] $FrameCount = (8800, 4400, 2200), [string] $Decoder = 'Viterbi', [int] $Count = 100, [int] $Seed = 1)

. (Join-Path $PSScriptRoot 'Study.ps1')
foreach ($frames in $FrameCount) {
    foreach ($x in $Ratio) {
        foreach ($y in $Ratio) {
            $second = (0.05 * $x), (0.05 * $y)
            $traces = New-StudyTrace $second -FrameCount $frames -Count $Count -Seed ($Seed++)
            Measure-Study $traces ([ordered]@{ X = $x; Y = $y; DTotal = Get-TrueDTotal $second }) -Fit @{ Decoder = $Decoder }
        }
    }
}

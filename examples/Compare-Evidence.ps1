# Does it matter whether F or G chooses the model? X and Y are the second state's 1>2 and 2>1 over the first's.
param([double[]] $Ratio = (0.125, 0.25, 0.5, 1, 2, 4, 8), [int] $FrameCount = 4400, [int] $MaxStateCount = 7, [int] $Count = 100, [int] $Seed = 3001)

. (Join-Path $PSScriptRoot 'Study.ps1')
foreach ($x in $Ratio) {
    foreach ($y in $Ratio) {
        $fits = @(New-StudyTrace ((0.05 * $x), (0.05 * $y)) -FrameCount $FrameCount -Count $Count -Seed ($Seed++) |
                Measure-VbDcmmEvidence -MaxStateCount $MaxStateCount -WarningAction SilentlyContinue)
        $byG = @($fits | ForEach-Object { $_.Models | Sort-Object Evidence -Bottom 1 })
        $byF = @($fits | ForEach-Object { $_.Models | Sort-Object F -Bottom 1 })
        [pscustomobject]@{
            X            = $x
            Y            = $y
            Overlap      = ($byG | Measure-Object Overlap -Average).Average
            OverlapByF   = ($byF | Measure-Object Overlap -Average).Average
            ModelSize    = ($byG | Measure-Object ModelSize -Average).Average
            ModelSizeByF = ($byF | Measure-Object ModelSize -Average).Average
        }
    }
}

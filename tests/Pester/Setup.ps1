# Dot-source this in BeforeAll, and in BeforeDiscovery where a test needs -Skip:$noShared.
$root = Split-Path -Parent (Split-Path -Parent $PSScriptRoot)
$shared = Join-Path (Split-Path -Parent $root) 'shared'
$noShared = -not (Test-Path -LiteralPath $shared) -and -not $env:CI
if ($noShared) { Write-Warning '../shared is absent: tests on the public data are skipped.' }
Import-Module (Join-Path $root 'VbDcmm.psd1')

. (Join-Path $root 'build/Common.ps1')
$shell = Get-ShellCommand

function Invoke-NewShell([string] $Script) {
    & $shell[0] @($shell | Select-Object -Skip 1) -OutputFormat Text -EncodedCommand ([Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes($Script)))
}

# Runs a script in another PowerShell, and kills it outright once a condition holds.
function Invoke-UntilKilled([string] $Script, [scriptblock] $When) {
    $encoded = [Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes("Import-Module '$root/VbDcmm.psd1'; Set-Location '$PWD'; $Script"))
    $process = [Diagnostics.Process]::Start($shell[0], [string[]](@($shell | Select-Object -Skip 1) + '-OutputFormat', 'Text', '-EncodedCommand', $encoded))
    for ($wait = 0; $wait -lt 3000 -and -not $process.WaitForExit(20) -and -not (& $When); $wait++) { }
    $midway = -not $process.HasExited -and $wait -lt 3000
    $process.Kill($true)
    $process.WaitForExit()
    $midway | Should -BeTrue -Because 'it should be killed at work'
}

# What a run's folder holds for people to read, as one hash a file.
function Get-OutputHash([string] $Folder) {
    Get-ChildItem -LiteralPath $Folder -File | Where-Object Extension -In .csv, .html | ForEach-Object { "$($_.Name) $((Get-FileHash -LiteralPath $_).Hash)" }
}

function New-ThreeLevelTrace([int] $Count = 6, [string] $Condition) {
    $named = $Condition ? @{ Condition = $Condition } : @{}
    New-SyntheticTrace -Level 0.25, 0.5, 0.8 -Rate 0.3, 0.2, 0.3, 0.3, 0.2, 0.3 -Noise 0.04 -FrameTime 0.1 -FrameCount 500 -Count $Count -Seed 1 @named
}

# Writes m1.csv to m6.csv: donor and acceptor of three levels, on a background, with the donor bleached from frame 500.
function New-RawFile([string] $Folder) {
    $random, $number = [Random]::new(1), 0
    foreach ($trace in New-ThreeLevelTrace) {
        $rows = foreach ($frame in 0..599) {
            $light, $fret = $frame -lt 500 ? (1000, $trace.Signal[$frame]) : (0, 0)
            '{0},{1}' -f [int](100 + $light * (1 - $fret) + $random.Next(-20, 21)), [int](60 + $light * $fret + $random.Next(-20, 21))
        }
        @('Donor,Acceptor') + $rows | Set-Content -LiteralPath (Join-Path $Folder "m$((++$number)).csv")
    }
}

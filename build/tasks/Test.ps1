# Lint, xunit and Pester. Each runs even if another fails; the last line gives the totals.
param()

$results = Get-RepositoryPath 'artifacts/results'
if (Test-Path -LiteralPath $results) { Remove-Item -LiteralPath $results -Recurse }
$passed = 0
$failed = 0

# Lint and Pester mostly keep one core busy, so the unit tests run beside them.
dotnet build (Get-RepositoryPath 'tests/VbDcmm.Core.Tests') --configuration Release --nologo --verbosity quiet
$unit = Start-ThreadJob -ArgumentList $PSScriptRoot {
    param([string] $Tasks)
    $ErrorActionPreference = 'Stop'
    $PSNativeCommandUseErrorActionPreference = $true
    . (Join-Path $Tasks '../Common.ps1')
    & (Join-Path $Tasks 'Unit.ps1') -NoBuild 2>&1 | ForEach-Object { "$_" }
}
foreach ($step in 'Lint', 'Pester', 'Unit') {
    $broke = $false
    try {
        if ($step -eq 'Unit') { $unit | Receive-Job -Wait -AutoRemoveJob -ErrorAction Stop }
        else { & (Join-Path $PSScriptRoot "$step.ps1") }
    }
    catch {
        Write-Host "$step failed: $_"
        $broke = $true
    }
    $file = Join-Path $results ($step -eq 'Unit' ? 'unit.trx' : "$($step.ToLowerInvariant()).json")
    $counts = if (-not (Test-Path -LiteralPath $file)) { @{ Passed = 0; Failed = 0 } }
    elseif ($step -eq 'Unit') { ([xml](Get-Content -LiteralPath $file -Raw)).TestRun.ResultSummary.Counters }
    else { Get-Content -LiteralPath $file -Raw | ConvertFrom-Json }
    $passed += [int]$counts.Passed
    $failed += [Math]::Max([int]$counts.Failed, [int]$broke)
}
Write-Host "$passed passed, $failed failed"
if ($failed) { [Environment]::Exit(1) }

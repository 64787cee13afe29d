# Lint, xunit and Pester. Each runs even if another fails; the last line gives the totals.
param()

$results = Get-RepositoryPath 'artifacts/results'
if (Test-Path -LiteralPath $results) { Remove-Item -LiteralPath $results -Recurse }
$passed = 0
$failed = 0
foreach ($step in 'Lint', 'Unit', 'Pester') {
    $broke = $false
    try { & (Join-Path $PSScriptRoot "$step.ps1") }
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

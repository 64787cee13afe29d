# Runs tests/Pester in this shell and leaves the counts for the Test task.
param([string] $Pester, [string] $Filter = '*.Tests.ps1')

$root = Split-Path -Parent $PSScriptRoot
Import-Module $Pester -ErrorAction Stop
$configuration = New-PesterConfiguration
$configuration.Run.Path = @((Get-ChildItem -LiteralPath (Join-Path $root 'tests/Pester') -Filter $Filter -Recurse).FullName)
$configuration.Run.PassThru = $true
$ProgressPreference = 'SilentlyContinue'
$result = Invoke-Pester -Configuration $configuration

$failed = $result.FailedCount + $result.FailedContainersCount + $result.FailedBlocksCount
$folder = [System.IO.Directory]::CreateDirectory((Join-Path $root 'artifacts/results'))
@{ Passed = $result.PassedCount; Failed = $failed } | ConvertTo-Json | Set-Content -LiteralPath (Join-Path $folder 'pester.json')
exit [int]($failed -gt 0 -or $result.TotalCount -eq 0)

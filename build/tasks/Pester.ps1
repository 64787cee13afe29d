# Drives the built module as a user does.
param([string] $Filter)

$project = Get-RepositoryPath 'tests/VbDcmm.Core.Tests'
dotnet restore $project --verbosity quiet
$pester = Join-Path (dotnet msbuild $project -getProperty:NuGetPackageRoot) 'pester/6.2.0/tools/Pester.psd1'
Invoke-InNewShell 'build/Invoke-PesterSuite.ps1' '-Pester', $pester, '-Filter', "*$Filter*.Tests.ps1"

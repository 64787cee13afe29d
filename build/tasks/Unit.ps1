# Runs the xunit tests of Core.
param([string] $Filter, [switch] $NoBuild)

$selection = @(if ($Filter) { '--filter'; $Filter }; if ($NoBuild) { '--no-build' })
dotnet test (Get-RepositoryPath 'tests/VbDcmm.Core.Tests') --configuration Release --nologo --verbosity quiet @selection `
    --logger 'trx;LogFileName=unit.trx' --logger 'console;verbosity=minimal' --results-directory (Get-RepositoryPath 'artifacts/results')

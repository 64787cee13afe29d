# Runs the xunit tests of Core.
param([string] $Filter)

$selection = @(if ($Filter) { '--filter'; $Filter })
dotnet test (Get-RepositoryPath 'tests/VbDcmm.Core.Tests') --configuration Release --nologo --verbosity quiet @selection `
    --logger 'trx;LogFileName=unit.trx' --logger 'console;verbosity=minimal' --results-directory (Get-RepositoryPath 'artifacts/results')

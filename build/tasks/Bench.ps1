# Times the product beside the C yardstick. Needs ../shared and gcc, and an otherwise idle machine.
param([string] $Filter)

$shared = Get-RepositoryPath '../shared'
if (-not (Test-Path -LiteralPath $shared)) { throw "The benchmarks need the public data and the yardstick in $shared." }
$folder = [System.IO.Directory]::CreateDirectory((Get-RepositoryPath 'artifacts/bench')).FullName
$yardstick = Join-Path $folder 'yardstick'
gcc -O3 -march=native -ffast-math (Join-Path $shared 'yardstick/yardstick.c') -o $yardstick -lm
dotnet build (Get-RepositoryPath 'bench/VbDcmm.Bench') --configuration Release --verbosity quiet --nologo
dotnet (Get-RepositoryPath 'artifacts/bin/VbDcmm.Bench/release/VbDcmm.Bench.dll') $shared $yardstick "$Filter" @(Get-ShellCommand)

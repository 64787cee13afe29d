# Compiles the libraries that most jobs run to machine code for this shell's runtime, which shortens each command's first call.
# The module works without them, so where that cannot be done this only warns.
param([string] $Bin)

$PSNativeCommandUseErrorActionPreference = $false
$platform = [System.Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier
$package, $version = "microsoft.netcore.app.crossgen2.$platform", [Environment]::Version.ToString(3)
$project = (Join-Path $PSScriptRoot 'precompiler/Precompiler.csproj'), "-p:Precompiler=$package", "-p:PrecompilerVersion=$version"
$null = dotnet restore @project
$tools = $LASTEXITCODE -eq 0 ? (Join-Path (dotnet msbuild @project -getProperty:NuGetPackageRoot) $package $version tools) : $null
$compiler = $tools ? (Join-Path $tools ($IsWindows ? 'crossgen2.exe' : 'crossgen2')) : $null
if (-not $compiler -or -not (Test-Path -LiteralPath $compiler)) {
    Write-Warning "The compiler $package $version could not be had, so each command's first call will take a little longer."
    return
}

$folder = [System.IO.Directory]::CreateDirectory((Join-Path $Bin "precompiled/$platform-$([Environment]::Version.Major)")).FullName
$references = [System.Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory(), $PSHOME, $Bin | ForEach-Object { "--reference:$(Join-Path $_ '*.dll')" }
# The libraries' generic code is compiled in too. .NET checks each such method against its own, and compiles afresh if they differ.
$options = '-O', '--opt-cross-module:*', '--non-local-generics-module:*'
foreach ($name in 'VbDcmm.Core.dll', 'VbDcmm.PowerShell.dll', 'CsvHelper.dll', 'MathNet.Numerics.dll', 'OxyPlot.dll') {
    $target = Join-Path $folder $name
    if (Test-Path -LiteralPath $target) { continue }
    # The module would load a file that a stopped build left half written.
    $said = & $compiler (Join-Path $Bin $name) @options -o "$target.part" @references 2>&1
    if ($LASTEXITCODE -ne 0) {
        Write-Warning "$name could not be precompiled, so each command's first call will take a little longer. $said"
        return
    }
    [System.IO.File]::Move("$target.part", $target)
}

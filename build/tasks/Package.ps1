# Makes the module as it is installed, and a .nupkg of it, in artifacts/package or the given folder.
param([string] $OutputPath = (Get-RepositoryPath 'artifacts/package'))

$folder = [System.IO.Directory]::CreateDirectory($ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($OutputPath)).FullName
$module = Join-Path $folder 'VbDcmm'
if (Test-Path -LiteralPath $module) {
    if ($PSBoundParameters.ContainsKey('OutputPath')) { throw "$module exists. Remove it, or give another -OutputPath." }
    Get-ChildItem -LiteralPath $folder | Remove-Item -Recurse
}

Copy-Module $module

# A package is for every platform.
Remove-Item -LiteralPath (Join-Path $module 'bin/precompiled') -Recurse -ErrorAction Ignore
Compress-PSResource -Path $module -DestinationPath $folder
Get-ChildItem -LiteralPath $folder | ForEach-Object FullName

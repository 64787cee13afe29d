# Makes the module as it is installed, and a .nupkg of it, in artifacts/package or the given folder.
param([string] $OutputPath = (Get-RepositoryPath 'artifacts/package'))

$folder = [System.IO.Directory]::CreateDirectory($ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($OutputPath)).FullName
$module = Join-Path $folder 'VbDcmm'
if (Test-Path -LiteralPath $module) {
    if ($PSBoundParameters.ContainsKey('OutputPath')) { throw "$module exists. Remove it, or give another -OutputPath." }
    Get-ChildItem -LiteralPath $folder | Remove-Item -Recurse
}

$null = [System.IO.Directory]::CreateDirectory($module)
foreach ($item in 'VbDcmm.psd1', 'VbDcmm.psm1', 'bin', 'en-US', 'docs', 'examples', 'slurm', 'README.md', 'LICENSE', 'THIRD-PARTY-NOTICES.md') {
    Copy-Item -LiteralPath (Get-RepositoryPath $item) -Destination $module -Recurse
}
Compress-PSResource -Path $module -DestinationPath $folder
Get-ChildItem -LiteralPath $folder | ForEach-Object FullName

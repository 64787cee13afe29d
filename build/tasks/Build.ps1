# Compiles the module into bin/, where the manifest looks for it.
param()

dotnet build (Get-RepositoryPath 'src/VbDcmm.PowerShell') --configuration Release --verbosity quiet --nologo
$bin = Get-RepositoryPath 'bin'
$null = [System.IO.Directory]::CreateDirectory($bin)
foreach ($file in Get-ChildItem -LiteralPath (Get-RepositoryPath 'artifacts/bin/VbDcmm.PowerShell/release') -Filter *.dll) {
    $target = [System.IO.FileInfo](Join-Path $bin $file.Name)
    if ($target.Exists -and $target.LastWriteTimeUtc -eq $file.LastWriteTimeUtc) { continue }
    # Overwriting in place would corrupt a shell that has the old file mapped.
    $target.Delete()
    $null = $file.CopyTo($target.FullName)
}
& (Get-RepositoryPath 'build/Write-FormatFile.ps1') -Source (Get-RepositoryPath 'src/VbDcmm.PowerShell/Views') -Destination (Join-Path $bin 'VbDcmm.Format.ps1xml')

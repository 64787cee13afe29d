# Compiles the module into bin/, where the manifest looks for it, and writes its help into en-US/.
param()

dotnet build (Get-RepositoryPath 'src/VbDcmm.PowerShell') --configuration Release --verbosity quiet --nologo
$built = Get-RepositoryPath 'artifacts/bin/VbDcmm.PowerShell/release'
$bin = Get-RepositoryPath 'bin'
$null = [System.IO.Directory]::CreateDirectory($bin)
foreach ($file in Get-ChildItem -LiteralPath $built -Filter *.dll) {
    $target = [System.IO.FileInfo](Join-Path $bin $file.Name)
    if ($target.Exists -and $target.LastWriteTimeUtc -eq $file.LastWriteTimeUtc) { continue }
    # Overwriting in place would corrupt a shell that has the old file mapped.
    $target.Delete()
    $null = $file.CopyTo($target.FullName)
}
& (Get-RepositoryPath 'build/Write-FormatFile.ps1') -Source (Get-RepositoryPath 'src/VbDcmm.PowerShell/Views') -Destination (Join-Path $bin 'VbDcmm.Format.ps1xml')

$help = [System.IO.Directory]::CreateDirectory((Get-RepositoryPath 'en-US')).FullName
Copy-Item -LiteralPath (Get-RepositoryPath 'src/VbDcmm.PowerShell/Help/about_VbDcmm.help.txt') -Destination $help
$commands = [System.IO.FileInfo](Join-Path $help 'VbDcmm.PowerShell.dll-Help.xml')
$sources = @(Get-ChildItem -LiteralPath $built -Filter VbDcmm.*) + @(Get-Item -LiteralPath (Get-RepositoryPath 'build/Write-Help.ps1'), (Get-RepositoryPath 'VbDcmm.psd1'))
if ($sources.LastWriteTimeUtc -gt $commands.LastWriteTimeUtc) {
    Invoke-InNewShell 'build/Write-Help.ps1' $built, $commands.FullName
}

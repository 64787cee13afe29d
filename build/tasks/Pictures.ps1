# Makes the manual's pictures in docs/images, or those whose name matches the filter, a regular expression. They are listed in build/pictures.
param([string] $Filter)

Invoke-InNewShell 'build/Write-Pictures.ps1' @(if ($Filter) { '-Filter'; $Filter })

# Reruns the paper's simulation studies, and writes their numbers to artifacts/validation.
param([string] $Filter)

Invoke-InNewShell 'build/Invoke-Validation.ps1' @(if ($Filter) { '-Filter'; $Filter })

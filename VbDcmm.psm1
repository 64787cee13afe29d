using namespace System.Runtime.Loader

# Everything loads into a context of our own, so another module's CsvHelper or MathNet never meets ours.
$bin = Join-Path $PSScriptRoot 'bin'
$contextName = "VbDcmm $bin"
[System.Threading.Monitor]::Enter([AssemblyLoadContext])
try {
    $context = [AssemblyLoadContext]::All.Where({ $_.Name -eq $contextName }, 'First')[0]
    if (-not $context) {
        $context = [AssemblyLoadContext]::new($contextName, $false)
        $precompiled = "$bin/precompiled/$([System.Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier)-$([Environment]::Version.Major)"
        foreach ($file in [System.IO.Directory]::GetFiles($bin, '*.dll')) {
            $ready = [System.IO.Path]::GetFullPath([System.IO.Path]::GetFileName($file), $precompiled)
            $null = $context.LoadFromAssemblyPath([System.IO.File]::Exists($ready) ? $ready : $file)
        }
    }

    # PowerShell does not search that context for type names such as [VbDcmm.Traces.TimeTrace].
    $accelerators = [psobject].Assembly.GetType('System.Management.Automation.TypeAccelerators')
    foreach ($type in $context.LoadFromAssemblyName('VbDcmm.Core').GetExportedTypes()) {
        $accelerators::Add($type.FullName, $type)
    }
}
finally {
    [System.Threading.Monitor]::Exit([AssemblyLoadContext])
}

# On a second import PowerShell finds the assembly known and adds no cmdlets, unless it is handed the module itself.
Import-Module -ModuleInfo (Import-Module -Assembly $context.LoadFromAssemblyName('VbDcmm.PowerShell') -PassThru)

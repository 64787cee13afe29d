# What one Slurm job does: a shard if it runs in an array, or else the merge.
# Arguments: DATA OUTPUT SHARDS, then parameters for Invoke-VbDcmm. They are only ever taken as values, never run.

function Read-Variable([string] $Text) {
    $variables = @{}
    foreach ($pair in $Text -split ',') {
        if ($pair -notmatch '^\s*([^=]+?)\s*=(.+)$') { throw "Write -Variable as c=1e-5,T=295, with decimal points. '$pair' is no such pair." }
        $variables[$Matches[1]] = $Matches[2]
    }
    $variables
}

function Read-Setting([object[]] $Words) {
    $known = (Get-Command Invoke-VbDcmm).Parameters
    $settings = @{}
    for ($i = 0; $i -lt $Words.Count; $i++) {
        $word = [string]$Words[$i]
        $parameter = $known[$word.TrimStart('-')] ?? $(throw "Invoke-VbDcmm has no parameter $word. Write names in full.")
        if ($parameter.Name -in 'Path', 'LiteralPath', 'InputObject', 'OutputPath', 'Shard', 'ShardCount') {
            throw "$word is set by DATA, OUTPUT and SHARDS. Leave it out."
        }
        if ($parameter.SwitchParameter) {
            # PowerShell hands on -Transpose:$false as the name and a Boolean.
            $settings[$parameter.Name] = $i + 1 -lt $Words.Count -and $Words[$i + 1] -is [bool] ? $Words[++$i] : $true
            continue
        }
        $value = ++$i -lt $Words.Count ? [string]$Words[$i] : ''
        if (-not $value -or ($value.StartsWith('-') -and $known.ContainsKey($value.Substring(1)))) { throw "$word needs a value." }
        $settings[$parameter.Name] = if ($parameter.Name -eq 'Variable') { Read-Variable $value }
        elseif ($parameter.ParameterType.IsArray) { $value -split ',' }
        else { $value }
    }
    $settings.Resume = -not $settings.Force
    $settings
}

# A shard may rightly get no trace, where there are few. It has failed if no shard can get one, or a file of photons.
function Test-AnyTrace([string] $Data, [hashtable] $Settings) {
    $reading = @{ ErrorAction = 'SilentlyContinue'; ErrorVariable = 'faults'; WarningAction = 'Ignore' }
    $known = (Get-Command Import-TimeTrace).Parameters
    $Settings.Keys.Where({ $known.ContainsKey($_) }).ForEach({ $reading[$_] = $Settings[$_] })
    (Import-TimeTrace -LiteralPath $Data @reading | Select-Object -First 1) -or ($faults.FullyQualifiedErrorId -like 'PhotonFile,*')
}

try {
    Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1') -ErrorAction Stop
    $data, $output, $count, $rest = $args
    if ($count -notmatch '^[1-9][0-9]*$') { throw 'Give DATA, OUTPUT and a whole number of SHARDS.' }
    $settings = Read-Setting @($rest | Where-Object { $null -ne $_ })
    $shards = Join-Path $output 'shards'
    if ($env:SLURM_ARRAY_TASK_ID) {
        # An ensemble is fitted whole, in the merge.
        if ($settings.Ensemble -or $settings.Route -like 'E*') { 'Ensemble', 'Route' | ForEach-Object { $settings.Remove($_) } }
        $shard = [int]$env:SLURM_ARRAY_TASK_ID
        $summary = Invoke-VbDcmm -LiteralPath $data -OutputPath (Join-Path $shards $shard) -Shard $shard -ShardCount $count @settings
        $succeeded = $summary -and ($summary.TraceCount -or (Test-AnyTrace $data $settings))
    }
    else {
        # The shards have read, cleaned and selected the traces.
        $done = (Get-Command Import-TimeTrace, Edit-TimeTrace, Select-TimeTrace).Parameters.Keys
        $kept = @('ThrottleLimit') + [System.Management.Automation.Cmdlet]::CommonParameters
        $done.Where({ $_ -notin $kept }).ForEach({ $settings.Remove($_) })

        # By number, because an earlier run may have left more shards.
        $folders = 1..$count | ForEach-Object { Join-Path $shards $_ }
        $summary = Import-VbDcmmResult -LiteralPath $folders -ErrorAction Stop | Invoke-VbDcmm -OutputPath $output @settings
        $succeeded = $summary.TraceCount
    }
    $summary | Format-List
    if ($summary.ReportPath) { $summary.Describe() }
    if (-not $succeeded) { throw "No trace of $data was analysed." }
}
catch {
    # A bad trace is listed in errors.csv and does not fail the job; this is a fault of the whole run.
    [Console]::Error.WriteLine("ERROR: $_")
    exit 1
}

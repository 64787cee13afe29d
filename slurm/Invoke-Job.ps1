# What one Slurm job does: a shard if it runs in an array, or else the merge.
# Arguments: DATA OUTPUT SHARDS, then parameters for Invoke-VbDcmm. They are only ever taken as values, never run.

function Read-Setting([string[]] $Words) {
    $known = (Get-Command Invoke-VbDcmm).Parameters
    $settings = @{}
    for ($i = 0; $i -lt $Words.Count; $i++) {
        $word = $Words[$i]
        $parameter = $known[$word.TrimStart('-')] ?? $(throw "Invoke-VbDcmm has no parameter $word. Write names in full.")
        if ($parameter.Name -in 'Path', 'LiteralPath', 'InputObject', 'OutputPath', 'Shard', 'ShardCount') {
            throw "$word is set by DATA, OUTPUT and SHARDS. Leave it out."
        }
        if ($parameter.SwitchParameter) {
            $settings[$parameter.Name] = $true
            continue
        }
        $value = ++$i -lt $Words.Count ? $Words[$i] : ''
        if (-not $value -or ($value.StartsWith('-') -and $known.ContainsKey($value.Substring(1)))) { throw "$word needs a value." }
        $settings[$parameter.Name] = $parameter.ParameterType.IsArray ? $value -split ',' : $value
    }
    $settings.Resume = -not $settings.Force
    $settings
}

# A shard may rightly get no trace, where there are few. It has failed if no shard can get one.
function Test-AnyTrace([string] $Data, [hashtable] $Settings) {
    $reading = @{ ErrorAction = 'Ignore'; WarningAction = 'Ignore' }
    $known = (Get-Command Import-TimeTrace).Parameters
    $Settings.Keys.Where({ $known.ContainsKey($_) }).ForEach({ $reading[$_] = $Settings[$_] })
    [bool](Import-TimeTrace -LiteralPath $Data @reading | Select-Object -First 1)
}

try {
    Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1') -ErrorAction Stop
    $data, $output, $count, $rest = $args
    if ($count -notmatch '^[1-9][0-9]*$') { throw 'Give DATA, OUTPUT and a whole number of SHARDS.' }
    $settings = Read-Setting @($rest | Where-Object { $null -ne $_ })
    $shards = Join-Path $output 'shards'
    if ($env:SLURM_ARRAY_TASK_ID) {
        # An ensemble is fitted whole, in the merge.
        'Ensemble', 'Switching', 'RateModel' | ForEach-Object { $settings.Remove($_) }
        $shard = [int]$env:SLURM_ARRAY_TASK_ID
        $summary = Invoke-VbDcmm -LiteralPath $data -OutputPath (Join-Path $shards $shard) -Shard $shard -ShardCount $count @settings
        $succeeded = $summary -and ($summary.TraceCount -or (Test-AnyTrace $data $settings))
    }
    else {
        # By number, because an earlier run may have left more shards.
        $folders = 1..$count | ForEach-Object { Join-Path $shards $_ }
        $summary = Import-VbDcmmResult -LiteralPath $folders -ErrorAction Stop | Invoke-VbDcmm -OutputPath $output @settings
        $succeeded = $summary.TraceCount
    }
    $summary | Format-List
    if (-not $succeeded) { throw "No trace of $data was analysed." }
}
catch {
    # A bad trace is listed in errors.csv and does not fail the job; this is a fault of the whole run.
    [Console]::Error.WriteLine("ERROR: $_")
    exit 1
}

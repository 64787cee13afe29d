# What one Slurm job does: a shard if it runs in an array, or else the merge.
# Arguments: DATA OUTPUT SHARDS, then parameters for Invoke-VbDcmm. They are only ever taken as values, never run.

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1') -ErrorAction Stop
$data, $output, $count, $rest = $args
$known = (Get-Command Invoke-VbDcmm).Parameters
$settings = @{ Resume = $true }
$words = [System.Collections.Generic.Queue[string]]::new([string[]]@($rest | Where-Object { $null -ne $_ }))
while ($words.Count) {
    $word = $words.Dequeue()
    $parameter = $known[$word.TrimStart('-')] ?? $(throw "Invoke-VbDcmm has no parameter $word. Write names in full.")
    $settings[$parameter.Name] = if ($parameter.SwitchParameter) { $true }
    elseif ($parameter.ParameterType.IsArray) { $words.Dequeue() -split ',' }
    else { $words.Dequeue() }
}

$shards = Join-Path $output 'shards'
try {
    if ($env:SLURM_ARRAY_TASK_ID) {
        # An ensemble is fitted whole, in the merge.
        'Ensemble', 'Switching', 'RateModel' | ForEach-Object { $settings.Remove($_) }
        $shard = [int]$env:SLURM_ARRAY_TASK_ID
        Invoke-VbDcmm -LiteralPath $data -OutputPath (Join-Path $shards $shard) -Shard $shard -ShardCount $count @settings | Format-List
    }
    else {
        Import-VbDcmmResult -LiteralPath $shards -ErrorAction Stop | Invoke-VbDcmm -OutputPath $output @settings | Format-List
    }
}
catch {
    # A bad trace is listed in errors.csv and does not fail the job; this is a fault of the whole run.
    Write-Error $_
    exit 1
}

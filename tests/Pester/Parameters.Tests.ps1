BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $common = [System.Management.Automation.Cmdlet]::CommonParameters
    $surface = foreach ($command in Get-Command -Module VbDcmm) {
        $command.OutputType.Name | Where-Object { $_ } | ForEach-Object { "$command emits $_" }
        foreach ($parameter in $command.ParameterSets.Parameters | Where-Object Name -NotIn $common) {
            $start = "$command -$($parameter.Name)"
            "$start <$($parameter.ParameterType)>"
            if ($parameter.Position -ge 0) { "$start at position $($parameter.Position)" }
            if ($parameter.IsMandatory) { "$start is mandatory" }
            if ($parameter.ValueFromPipeline) { "$start from the pipeline" }
            if ($parameter.ValueFromPipelineByPropertyName) { "$start from a piped property" }
            $parameter.Aliases | ForEach-Object { "$start is also -$_" }
            $parameter.Attributes.ValidValues | Where-Object { $_ } | ForEach-Object { "$start takes $_" }
        }
    }
    $surface = $surface | Select-Object -Unique
    $pinned = Get-Content "$PSScriptRoot/parameters.txt"
}

Describe 'The cmdlets'' parameters' {
    It 'keep all that scripts may rely on' {
        $pinned | Where-Object { $_ -cnotin $surface } | Should -BeNullOrEmpty -Because 'changing or removing these breaks scripts'
    }

    It 'are all pinned' {
        ($surface | Where-Object { $_ -cnotin $pinned }) -join "`n" | Should -BeNullOrEmpty -Because 'what is new belongs in parameters.txt'
    }
}

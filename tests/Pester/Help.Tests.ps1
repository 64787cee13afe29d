BeforeDiscovery {
    . $PSScriptRoot/Setup.ps1
    $names = (Get-Command -Module VbDcmm).Name
}
BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'The help of <_>' -ForEach $names {
    BeforeAll {
        $command = Get-Command $_
        $help = Get-Help $_ -Full
        $parameters = $command.Parameters.Values | Where-Object Name -NotIn ([System.Management.Automation.Cmdlet]::CommonParameters)
    }

    It 'is complete' {
        $help.Synopsis | Should -Match '^[A-Z].*\.$'
        $help.description.Text | Should -Not -BeNullOrEmpty
        $help.examples.example | Should -Not -BeNullOrEmpty
        $help.returnValues.returnValue | Should -Not -BeNullOrEmpty
        ($help.parameters.parameter | Where-Object { $_.description.Text -match '\w' }).name | Sort-Object | Should -Be ($parameters.Name | Sort-Object)
        $help | Out-String -Width 1000 | Should -Not -Match 'System\.Xml|@\{\w+=.*Text=| [,.] '
    }

    It 'has examples that run as printed' {
        foreach ($example in $help.examples.example) {
            Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid)))
            try {
                $ErrorActionPreference = 'Stop'
                $output = & ([scriptblock]::Create($example.code)) 3>$null
                @($output).Count + @(Get-ChildItem).Count | Should -BeGreaterThan 0 -Because $example.code
            }
            finally { Pop-Location }
        }
    }

    It 'goes with tab completion of every choice' {
        foreach ($parameter in $parameters) {
            $type = [Nullable]::GetUnderlyingType($parameter.ParameterType) ?? $parameter.ParameterType.GetElementType() ?? $parameter.ParameterType
            if ($type.IsEnum) {
                $line = "$($command.Name) -$($parameter.Name) "
                (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText | Sort-Object | Should -Be ($type.GetEnumNames() | Sort-Object)
            }
        }
    }
}

Describe 'about_VbDcmm' {
    It 'names every cmdlet, and no other' {
        $named = [regex]::Matches((Get-Help about_VbDcmm | Out-String), '\b[A-Z]\w+-[A-Z]\w+').Value | Sort-Object -Unique
        (Get-Command $named -ErrorAction Stop | Where-Object Source -EQ VbDcmm).Name | Should -Be (Get-Command -Module VbDcmm).Name
    }
}

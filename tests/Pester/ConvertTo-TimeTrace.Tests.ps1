BeforeAll { . (Join-Path $PSScriptRoot 'Setup.ps1') }

Describe 'ConvertTo-TimeTrace' {
    It 'makes one trace of <Way>' -ForEach @(
        @{ Way = 'piped numbers'; Run = { 0.25, $null, 1 | ConvertTo-TimeTrace -FrameTime 0.1 } }
        @{ Way = 'a whole array'; Run = { ConvertTo-TimeTrace ([double[]](0.25, [double]::NaN, 1)) -FrameTime 0.1 } }
        @{ Way = 'lines of text'; Run = { '0,25', 'NaN', '1' | ConvertTo-TimeTrace -FrameTime 0.1 } }
        @{ Way = 'CSV rows'; Run = { 'time (ms),Donor,Acceptor', '0,3,1', '100,,', '200,0,5' | ConvertFrom-Csv | ConvertTo-TimeTrace } }
        @{ Way = 'a chosen property'; Run = { 0.25, $null, 1 | ForEach-Object { [pscustomobject]@{ FRET = 9; Force = $_ } } | ConvertTo-TimeTrace -Property force -FrameTime 0.1 } }
    ) {
        $trace = & $Run
        $trace.Signal.ToArray() -join ' ' | Should -Be '0.25 NaN 1'
        $trace.FrameTime | Should -Be 0.1
    }

    It 'makes a trace of each array' {
        $traces = (1, 2, 3), (4, 5) | ConvertTo-TimeTrace -Name m -FrameTime 1 -Condition salt
        $traces.Name | Should -Be 'm/1', 'm/2'
        $traces.FrameCount | Should -Be 3, 2
        $traces.Condition | Should -Be 'salt', 'salt'
    }

    It 'names a property that is not there' {
        { [pscustomobject]@{ FRET = 0.5 } | ConvertTo-TimeTrace -Property force -ErrorAction Stop } | Should -Throw -ErrorId 'MissingColumn,*'
    }
}

BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'New-SyntheticTrace' {
    It 'makes a preset with its own length and its truth' {
        $trace = New-SyntheticTrace ThreeState -Condition '100 mM'
        $trace.FrameCount | Should -Be 8800
        $trace.FrameTime | Should -Be 0.1
        $trace.TrueStatePath.Count | Should -Be 8800
        $trace.Condition | Should -Be '100 mM'
    }

    It 'records a fresh seed that gives the same traces again, whatever the count' {
        $first = New-SyntheticTrace -Count 2 -FrameCount 50
        $again = New-SyntheticTrace -Count 5 -FrameCount 50 -Seed $first[0].Seed
        $again[1].Signal.ToArray() | Should -Be $first[1].Signal.ToArray()
        $again[2].Signal[0] | Should -Not -Be $first[1].Signal[0]
        (New-SyntheticTrace -FrameCount 1).Seed | Should -Not -Be $first[0].Seed
    }

    It 'reads rates as they are typed' {
        $common = @{ Level = 0, 1; Seed = 1; FrameCount = 2000; SwitchRate = 1 }
        $nested = New-SyntheticTrace @common -Rate (3, 2), (1, 0.5)
        $flat = New-SyntheticTrace @common -Rate 3, 2, 1, 0.5
        "$($flat.Signal.ToArray())" | Should -Be "$($nested.Signal.ToArray())"
        $nested.TrueStatePath | Sort-Object -Unique | Should -Be 1, 2
        (New-SyntheticTrace @common -Rate (3, 2)).TrueStatePath | Sort-Object -Unique | Should -Be 1
    }

    It 'records photons' {
        $trace = New-SyntheticTrace -PhotonCount 3 -Seed 1
        ($trace.Donor.ToArray() + $trace.Acceptor.ToArray() | Measure-Object -Sum).Sum / $trace.FrameCount | Should -BeGreaterThan 2.9
        $trace.Signal.ToArray().Where({ [double]::IsNaN($_) }).Count / $trace.FrameCount | Should -BeGreaterThan 0.04
    }

    It 'passes <name> to the simulator' -ForEach (
        @{ RelaxationTime = 1 }, @{ NoiseCorrelation = 0.5 }, @{ LowPass = 1 }, @{ Drift = 1 }, @{ Hum = 3 }, @{ HumAmplitude = 1 }, @{ OneChannel = $true },
        @{ BlinkRate = 1; BlinkTime = 1 }, @{ OutlierShare = 0.5 }, @{ WanderSpread = 1; WanderTime = 5 } | ForEach-Object { @{ name = "$($_.Keys)"; given = $_ } }
    ) {
        "$((New-SyntheticTrace @given -FrameCount 99 -Seed 1).Signal.ToArray())" | Should -Not -Be "$((New-SyntheticTrace -FrameCount 99 -Seed 1).Signal.ToArray())"
    }

    It 'names traces' {
        (New-SyntheticTrace -Name a -FrameCount 1).Name | Should -Be 'a'
        (New-SyntheticTrace -Name a -FrameCount 1 -Count 2).Name | Should -Be 'a-1', 'a-2'
    }

    It 'refuses <why>' -ForEach @(
        @{ why = 'a missing rate'; model = @{ Level = 0, 1; Rate = 1 } }
        @{ why = 'no rates'; model = @{ Level = 0, 1 } }
        @{ why = 'ragged lists'; model = @{ Level = 0, 1; Rate = (1, 2, 3), (, 4) } }
        @{ why = 'a negative rate'; model = @{ Level = 0, 1; Rate = 1, -1 } }
        @{ why = 'falling levels'; model = @{ Level = 1, 0; Rate = 1, 1 } }
        @{ why = 'three switch rates for two states'; model = @{ Level = 0, 1; Rate = 1, 1, 2, 2; SwitchRate = 1, 2, 3 } }
        @{ why = 'negative noise'; model = @{ Noise = -1 } }
        @{ why = 'noise beside photons'; model = @{ Noise = 0.1; PhotonCount = 5 } }
        @{ why = 'filtered photons'; model = @{ LowPass = 1; PhotonCount = 5 } }
        @{ why = 'an efficiency above 1'; model = @{ Level = 1, 2; Rate = 1, 1; PhotonCount = 5 } }
        @{ why = 'blinks of no length'; model = @{ BlinkRate = 1 } }
        @{ why = 'wandering with no time'; model = @{ WanderSpread = 1 } }
    ) {
        { New-SyntheticTrace @model } | Should -Throw -ErrorId 'InvalidModel,*'
    }

    It 'simulates a fit again, with its length, frame time, condition and rates' {
        $fit = New-SyntheticTrace -Level 20, 70 -Rate 3, 1 -FrameTime 0.05 -FrameCount 50000 -Seed 1 -Condition salt | Measure-VbDcmmEvidence
        $twin = $fit | New-SyntheticTrace -Seed 2
        $twin.FrameCount, $twin.FrameTime, $twin.Condition, $twin.Seed | Should -Be 50000, 0.05, 'salt', 2
        $again = $twin | Measure-VbDcmmEvidence
        [math]::Abs($again.Filtered.Levels[1] - 70) + [math]::Abs($again.Filtered.Widths[1] - 5) | Should -BeLessThan 0.3
        [math]::Abs(($again | Get-KineticRate)[0].Rate - 3) | Should -BeLessThan 0.3
    }

    It 'gives each fit its own twins, and goes on past what is no fit' {
        $fits = New-SyntheticTrace -Count 2 -Seed 1 | Measure-VbDcmmEvidence
        $twins = $fits[0], 'text', $fits[1] | New-SyntheticTrace -Count 2 -FrameCount 100 -Seed 1 -Name twin -ErrorVariable faults -ErrorAction SilentlyContinue
        $twins.Name | Should -Be 'twin-1', 'twin-2', 'twin-3', 'twin-4'
        ($fits[1] | New-SyntheticTrace -FrameCount 100 -Seed 1).Signal | Should -Be $twins[2].Signal
        $faults.FullyQualifiedErrorId | Should -BeLike 'WrongInput,*'
    }
}

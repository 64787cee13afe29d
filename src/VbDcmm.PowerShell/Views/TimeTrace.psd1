@{
    Type    = 'VbDcmm.Traces.TimeTrace'
    Columns = @(
        @{ Property = 'Name'; Width = 34; Left = $true }
        @{ Property = 'Condition'; Width = 10; Left = $true }
        @{ Property = 'FrameCount'; Width = 10 }
        @{ Property = 'FrameTime'; Width = 9; Format = 'G4' }
        @{ Property = 'Signal'; Width = 32; Left = $true; Script = '$_.Signal.ToString()' }
    )
}

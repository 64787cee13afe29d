@{
    Type    = 'VbDcmm.Traces.TimeTrace'
    Columns = @(
        @{ Property = 'Name'; Width = 30; Left = $true }
        @{ Property = 'Condition'; Width = 10; Left = $true }
        @{ Property = 'FrameCount'; Width = 10 }
        @{ Property = 'FrameTime'; Width = 9; Format = 'G4' }
        @{ Property = 'SignalUnit'; Label = 'Unit'; Width = 4; Left = $true }
        @{ Property = 'Signal'; Width = 25; Left = $true; Script = '$_.Signal.ToString() -replace ''^\d+ frames, ''' }
    )
}

# The results that the pages on tasks show, from the commands that they print.
Add-Screenshot report.png {
    (Invoke-VbDcmm -LiteralPath (Get-DataPath hdna) -Recurse -FrameTime 0.1 -OutputPath (Join-Path $scratch 'hdna')).ReportPath
} -Width 1100 -Height 760
Add-Screenshot hairpin-report.png { Join-Path (Get-PageFolder tutorial) 'results/report.html' } -Width 1000 -Height 640
Add-PageFigure tutorial molecule.png
Add-PageFigure tutorial rates.png
Add-PageFigure cleaning cleaned.png
Add-PageFigure figures figure2a.png
Add-PageFigure figures overlay.png
Add-PageFigure filter levels.png
Add-PageFigure simulating simulated.png
Add-PageFigure currents current.png
Add-PageFigure single-channel mixture.png
Add-PageFigure single-channel modes.png
Add-PageFigure event-lists sk-dwells.png
Add-PageFigure forces extension.png
Add-Screenshot sorting.png { Get-Sample Hairpin | Show-TimeTrace (Join-Path $scratch 'sort.html') -NoBrowser } -Width 1100 -Height 760

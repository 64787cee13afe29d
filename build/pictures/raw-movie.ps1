# The page that takes a raw movie to rates.
Add-Screenshot raw-spots.png { Join-Path (Get-PageFolder raw-movie) 'kept.html' } -Width 1100 -Height 760

"""Grids and lines for maps: `netcdf`, `xyz` and `geojson`. `meaning` says what a grid shows."""

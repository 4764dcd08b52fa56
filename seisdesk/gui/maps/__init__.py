"""Maps and cross-sections.

- `canvas` is a plot that paints layers and hands them the pointer; `marks` are their symbols.
- `projection` places hypocentres on a map or in a section; `line` is the A–A' that both share.
- `background`, `graticule`, `profile`, `places`, `origins` and `line` hold the layers. None of
  them knows the session, and those of `places` and `origins` work on either projection.
- `panel`, `map_panel` and `section_panel` connect canvases and layers to a session.
"""

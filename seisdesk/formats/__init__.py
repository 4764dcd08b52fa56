"""Files to model objects and back: one module a format, recognised by content.

`registry` lists the formats and reads any file. A reader gets a `Source`, whose text comes from
the one decoder in `text`, and returns `Contents`. Delimited tables of every kind are in `tables`.
"""

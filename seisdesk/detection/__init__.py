"""Finding events and their onsets in continuous recordings.

Hirata's first pass is `trigger_envelope` and then `trigger`, on the `trigger_channels` of each
station; `coincidence` joins the stations' lists into network events. `onsets` picks P and S at one
station, and `association` sorts the picks of a window into events. Importing the package compiles
nothing, so that `settings` and `parameters` are cheap to load.
"""

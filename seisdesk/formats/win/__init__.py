"""The WIN system's files: waveforms (`waveforms`, compiled in `kernels`), channel tables, pick
files (`picks`, `pick_rows`, `solution`, `writing`) and HYPOMH's velocity structures.

The layouts are those of the system's manuals: winformat(1W), pickfile(1W) and win(1W).
"""

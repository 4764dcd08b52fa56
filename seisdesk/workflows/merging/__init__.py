"""Fitting what files hold into what a project has, without duplicates and without undoing edits.

`likeness` decides whether two accounts are of one event, `combining` makes one event of several
accounts, and `events`, `stations` and `models` store the result.
"""

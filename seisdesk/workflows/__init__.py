"""One module a task: read the project, call the science, write back.

The window, the command line and scripts all work through these. A long task takes a `Progress`.
"""

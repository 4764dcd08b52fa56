"""Files for other programs: phase files (`phases`, `nordic`) and maps (`places`).

A writer takes a path, the events and a `Note`, and returns how many events it wrote. What its
format cannot hold is left out and noted; `fitting` decides what that is.
"""

"""Three-dimensional velocity models: NonLinLoc grids, netCDF and tables of nodes.

Each reader finds columns of velocities; `columns` says where those stand, and `resampling` puts
them on the regular grid of a `Volume`.
"""

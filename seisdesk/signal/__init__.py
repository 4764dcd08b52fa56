"""Numerical kernels on samples that the science and the window share."""

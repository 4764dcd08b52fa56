"""Catalogs as a whole: their columns, statistics, quality control and comparison."""

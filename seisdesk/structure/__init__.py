"""Systematic errors, the relocation of many events at once, and velocity structure."""

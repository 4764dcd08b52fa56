"""Building blocks that every workspace uses: plots, tables, forms and the docking area."""

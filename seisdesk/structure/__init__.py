"""Systematic errors, the relocation of many events at once, and velocity structure.

- Residuals: `residual_fit` for each station, `network_deviation` for all together, and
  `residual_curves` against distance; `ranking` scores a model by them.
- Relocation: `joint` and `double_difference`, each with the modules that share its name.
- Velocity from travel times: `slowness` measures, `slowness_curve` fits, `herglotz_wiechert`
  inverts, and `slowness_model` makes a model of that. `mean_period` hints at a low-velocity zone.
"""

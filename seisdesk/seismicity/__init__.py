"""Catalogs as a whole.

- `columns` holds one as arrays, `rates` counts it through time, and `comparison` matches two.
- Frequency and magnitude: one estimator a file, each on a `histogram`; `sample` runs them together.
- Quality control (`quality_*`): one kind of suspicion a file, each giving `quality_flag.Flag`s.
"""

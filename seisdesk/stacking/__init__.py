"""Detection by shifting and stacking: onset stacks, and Nakatani's gated semblance.

`nodes` lays out the trial sources, `onset_functions` and `semblance_gate` prepare the recordings,
`stack` and `semblance` are the kernels, and `peaks` takes events out of the `beams` that they form.
"""

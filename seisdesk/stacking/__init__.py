"""Detection by shifting and stacking: onset stacks, and Nakatani's gated semblance."""

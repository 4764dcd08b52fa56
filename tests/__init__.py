import os

# Tests run on every core already, and BLAS threads that wait for a core spin on small matrices.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

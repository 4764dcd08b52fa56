"""The linear inverse problem in standard form, and robust weights (Hirata 1985, 4-3).

With the Jacobian A scaled by the data and prior errors, the eigenvectors of AᵀA are A's right
singular vectors and its eigenvalues are λ². Squaring costs no accuracy that matters, since only
singular values near 1 and above are ever divided by.
"""

import math

from seisdesk.model import Floats
from seisdesk.traveltime.globe import kernel


@kernel
def diagonalise(matrix: Floats, vectors: Floats) -> None:
    """Jacobi's method on a symmetric 4×4: leaves eigenvalues on its diagonal, vectors as columns.

    A row of zeros, which is a parameter that is held, is never mixed with the others.
    """
    for i in range(4):
        for j in range(4):
            vectors[i, j] = 1.0 if i == j else 0.0
    for _ in range(20):
        done = True
        for i in range(3):
            for j in range(i + 1, 4):
                off = matrix[i, j]
                if off * off <= 1e-20 * (abs(matrix[i, i]) + 1e-4) * (abs(matrix[j, j]) + 1e-4):
                    continue
                done = False
                cot = (matrix[j, j] - matrix[i, i]) / (2 * off)
                tan = math.copysign(1.0, cot) / (abs(cot) + math.sqrt(1 + cot * cot))
                cos = 1 / math.sqrt(1 + tan * tan)
                sin = tan * cos
                for k in range(4):
                    a, b = matrix[k, i], matrix[k, j]
                    matrix[k, i], matrix[k, j] = cos * a - sin * b, sin * a + cos * b
                    a, b = vectors[k, i], vectors[k, j]
                    vectors[k, i], vectors[k, j] = cos * a - sin * b, sin * a + cos * b
                for k in range(4):
                    a, b = matrix[i, k], matrix[j, k]
                    matrix[i, k], matrix[j, k] = cos * a - sin * b, sin * a + cos * b
                matrix[i, j] = matrix[j, i] = 0.0
        if done:
            break


@kernel
def filters(eigenvalue: float, truncate: bool) -> tuple[float, float]:
    """The total variance along a singular vector, and the share of it that the prior decides.

    Generalized least squares truncates at λ = 1 (eq. 4-78); minimum variance tapers (eq. 4-97).
    """
    if not truncate:
        return 1 / (1 + eigenvalue), 1 / (1 + eigenvalue)
    return (1 / eigenvalue, 0.0) if eigenvalue >= 1 else (1.0, 1.0)


@kernel
def loss(residual: float, corner: float, redescend: bool) -> tuple[float, float]:
    """The misfit of a residual, which is its square up to `corner`, and its weight.

    Beyond the corner it is Huber's, which is convex and safe far from the solution, or it levels
    off, so that a blunder has no pull at all.
    """
    if abs(residual) <= corner:
        return residual * residual, 1.0
    ratio = corner / abs(residual)
    if redescend:
        return corner * corner * (2 - ratio * ratio), ratio * ratio * ratio * ratio
    return corner * (2 * abs(residual) - corner), ratio


@kernel
def robust_scale(sizes: Floats, unknowns: int) -> float:
    """The spread of absolute standardised residuals, at least 1. Reorders `sizes`.

    It is their median once those that the unknowns can fit exactly are left out.
    """
    middle = (len(sizes) + unknowns - 1) // 2
    low, high = 0, len(sizes) - 1
    while low < high:
        pivot, i, j = sizes[middle], low, high
        while i <= j:
            while sizes[i] < pivot:
                i += 1
            while pivot < sizes[j]:
                j -= 1
            if i <= j:
                sizes[i], sizes[j] = sizes[j], sizes[i]
                i, j = i + 1, j - 1
        low, high = i if j < middle else low, j if middle < i else high
    return max(1.0, 1.4826 * sizes[middle])


@kernel
def variance_factor(chi_squared: float, freedom: float) -> float:
    """By how much the stated variances must grow to explain the residuals.

    It stays 1 while chance explains them, to two standard deviations of χ², since scaling by
    every small excess would make ellipses too large on average.
    """
    if freedom < 0.5:
        return 1.0
    reduced = chi_squared / freedom
    return max(1.0, min(reduced, 1 + 2 * (reduced - 1 - math.sqrt(8 / freedom))))

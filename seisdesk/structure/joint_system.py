"""The linear problem of joint relocation, with the hypocentres eliminated.

Each event's four unknowns touch only its own picks, so they are solved for in terms of those that
all events share (Pavlis and Booker 1980). What is left has a row for each station term and
velocity, however many events there are.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from seisdesk.model import Floats

from .joint_times import Indices

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_CHUNK = 512
"""Events whose covariances are formed together."""


class Reduced(NamedTuple):
    matrix: "csr_array"
    pull: Floats
    following: "csr_array"
    """The move of each event (four rows) for a unit change of each shared unknown."""


def reduce(
    starts: Indices,
    gradients: Floats,
    shared: "csr_array",
    weights: Floats,
    residuals: Floats,
    inverses: Floats,
    own_steps: Floats,
) -> Reduced:
    """The normal equations of the shared unknowns, without their prior.

    `gradients` and `shared` are each pick's derivatives for its event and for the shared unknowns.
    `inverses` are of the events' 4×4 normal matrices, and `own_steps` their solutions alone.
    """
    from scipy import sparse

    events = len(inverses)
    columns = 4 * np.repeat(np.arange(events), np.diff(starts))[:, None] + np.arange(4)
    own = sparse.csr_array(
        (gradients.ravel(), columns.ravel(), 4 * np.arange(len(weights) + 1)),
        shape=(len(weights), 4 * events),
    )
    weighted = sparse.diags_array(weights) @ shared
    coupling = own.T.tocsr() @ weighted
    blocks = sparse.bsr_array((inverses, np.arange(events), np.arange(events + 1)))
    following = -(blocks.tocsr() @ coupling)
    return Reduced(
        (shared.T @ weighted + coupling.T @ following).tocsr(),
        weighted.T @ residuals - coupling.T @ own_steps.ravel(),
        following,
    )


def constrained_step(matrix: "csr_array", pull: Floats, summed: Floats) -> Floats:
    """Solve by conjugate gradients (Kakuta, 2.4), keeping `summed @ step` at zero."""
    from scipy import sparse
    from scipy.sparse.linalg import cg

    scaling = sparse.diags_array(1 / matrix.diagonal())
    step: Floats = cg(matrix, pull, rtol=1e-10, M=scaling)[0]
    if summed.any():
        along = cg(matrix, summed, rtol=1e-10, M=scaling)[0]
        step -= along * (summed @ step) / (summed @ along)
    return step


def constrained_covariance(matrix: "csr_array", summed: Floats) -> Floats:
    """Of the solution that `constrained_step` gives."""
    covariance: Floats = np.linalg.inv(matrix.toarray())
    if summed.any():
        along = covariance @ summed
        covariance -= np.outer(along, along) / (summed @ along)
    return covariance


def inherited_covariances(following: "csr_array", covariance: Floats) -> Floats:
    """What the errors of the shared unknowns add to each event's 4×4 covariance."""
    parts = []
    for first in range(0, following.shape[0], 4 * _CHUNK):
        rows = following[first : first + 4 * _CHUNK]
        shape = (rows.shape[0] // 4, 4, len(covariance))
        spread = (rows @ covariance).reshape(shape)
        parts.append(np.einsum("eik,ejk->eij", spread, rows.toarray().reshape(shape)))
    added: Floats = np.concatenate(parts)
    return (added + added.transpose(0, 2, 1)) / 2

"""Focal mechanisms to and from ObsPy's."""

from typing import Any

from seisdesk.model.mechanism import Mechanism, NodalPlane
from seisdesk.source.double_couple import auxiliary_plane

from .details import attach, restored


def mechanism_node(mechanism: Mechanism, resource_id: str, made_by: Any) -> Any:
    """With both planes. Neither is preferred: polarities cannot tell which one slipped."""
    from obspy.core import event as qml

    first, second = (
        qml.NodalPlane(each.strike_deg, each.dip_deg, each.rake_deg)
        for each in (mechanism.plane, auxiliary_plane(mechanism.plane))
    )
    node = qml.FocalMechanism(
        resource_id=resource_id,
        nodal_planes=qml.NodalPlanes(nodal_plane_1=first, nodal_plane_2=second),
        station_polarity_count=mechanism.n_polarities,
        misfit=mechanism.misfit,
        evaluation_mode=mechanism.mode,
        creation_info=made_by,
    )
    attach(node, mechanism, ["quality", "uncertainty_deg", "n_events"])
    return node


def mechanism_of(node: Any, author: str) -> Mechanism | None:
    """By its preferred plane, else its first; None if it has no whole plane."""
    both = node.nodal_planes
    planes = [both.nodal_plane_1, both.nodal_plane_2] if both else []
    for plane in reversed(planes) if both and both.preferred_plane == 2 else planes:
        angles = (None,) if plane is None else (plane.strike, plane.dip, plane.rake)
        if None not in angles and 0 <= plane.dip <= 90:
            mechanism = Mechanism(
                NodalPlane(float(plane.strike), float(plane.dip), float(plane.rake)),
                mode="automatic" if node.evaluation_mode == "automatic" else "manual",
                author=author,
                n_polarities=node.station_polarity_count,
                misfit=node.misfit,
            )
            return restored(mechanism, node)
    return None

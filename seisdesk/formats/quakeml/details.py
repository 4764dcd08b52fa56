"""The fields of a record that QuakeML cannot hold, as JSON in one attribute of its element.

Only those go there, so whatever another program changes in the standard elements is believed.
"""

import json
from collections.abc import Iterable
from typing import Any, TypeVar

import msgspec

from seisdesk.model import Record

NAMESPACE = "urn:seisdesk:quakeml:1"
KM_PER_DEGREE = 111.19492664455873
"""QuakeML gives distances in degrees; this is the sphere that ObsPy converts them on."""

_R = TypeVar("_R", bound=Record)


def attach(node: Any, record: Record, names: Iterable[str]) -> None:
    """Keep those of the named fields that do not have their default."""
    fields = msgspec.to_builtins(record, enc_hook=lambda scalar: scalar.item())
    if kept := {name: fields[name] for name in names if name in fields}:
        value = json.dumps(kept, separators=(",", ":"))
        node.extra = {"details": {"value": value, "namespace": NAMESPACE, "type": "attribute"}}


def is_own(node: Any) -> bool:
    details = getattr(node, "extra", {}).get("details")
    return details is not None and details.get("namespace") == NAMESPACE


def restored(record: _R, node: Any) -> _R:
    """The record with the fields that were attached to its element."""
    if not is_own(node):
        return record
    fields = json.loads(node.extra["details"]["value"])
    return msgspec.convert(msgspec.to_builtins(record) | fields, type(record))

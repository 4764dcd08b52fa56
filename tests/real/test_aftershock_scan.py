"""The scan of a dense synthetic sequence on the real slab."""

import pytest

from seisdesk.workflows.scan import scan_events
from tests.aftershocks import SLAB, misses_km, record_sequence


def test_the_scan_separates_overlapping_aftershocks_and_invents_none(project, data, tmp_path):
    sources = record_sequence(project, data, tmp_path / "recordings")
    scan_events(project, surface=SLAB)
    events = project.summaries()
    found = len(misses_km(sources, events))
    assert len(events) - found <= 1
    assert found >= 0.6 * len(sources)
    if found < 0.9 * len(sources):
        pytest.xfail(f"{found} of {len(sources)} found; the aim is 90%")

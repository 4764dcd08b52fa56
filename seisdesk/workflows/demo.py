"""The demo: a synthetic ocean-bottom survey, recorded, imported and processed in a project."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from seisdesk.formats import tables
from seisdesk.formats.atomic import replacing
from seisdesk.formats.contents import Contents, ReadOptions
from seisdesk.formats.source import Source
from seisdesk.formats.synthetic_survey import (
    write_clocks,
    write_miniseed,
    write_stationxml,
    write_truth,
)
from seisdesk.model import SeisDeskError, Trace, replace
from seisdesk.model.resources import resource_path
from seisdesk.project import EVENTS, ProjectStore, is_project
from seisdesk.synthetic import Site, Survey, TrueOnset, Truth, record_site, trench_survey
from seisdesk.synthetic.survey import LABEL
from seisdesk.traveltime import LayeredTimes

from .importing import import_paths
from .locate import locate_events
from .process import process_project
from .progress import Progress
from .projects import open_store
from .sediments import apply_sediment_corrections, sediment_corrections

_MARKER = ".seisdesk-demo"
"""Claims a folder for the demo before anything else is written; empty until the demo is whole."""

_MODEL = "synthetic-trench.csv"
_STAGE = "Making synthetic recordings"


def demo_survey() -> Survey:
    def table(name: str) -> Contents:
        return tables.read(Source(resource_path("demo", name), ReadOptions()))

    stations, catalog = table("stations.csv").stations, table("hypocentres.csv").events
    return trench_survey(stations, catalog, table(_MODEL).models[0])


def build_demo(folder: Path, progress: Progress | None = None) -> None:
    """Make the demo in a new or empty folder, or finish it there; leave a whole one as it is.

    Every step can be repeated, so an interrupted demo just starts over.
    """
    progress = progress or Progress()
    if _claim(folder):
        return
    survey = demo_survey()
    files, truth = _record(survey, folder / "recordings", progress)
    write_truth(folder / "truth", truth)
    _copy("README.md", folder)
    with open_store(folder, create=True) as project:
        import_paths(project, files, ReadOptions(), progress)
        process_project(project, progress=progress)
        apply_sediment_corrections(project, sediment_corrections(project, progress))
        locate_events(project, progress=progress)
        _label(project)
        project.forget_history()
    with replacing(folder / _MARKER) as draft:
        draft.write_text("finished\n", encoding="utf-8")


def _claim(folder: Path) -> bool:
    """Mark the folder as the demo's, and say whether it holds a whole demo already."""
    marker = folder / _MARKER
    try:
        if marker.is_file() and marker.stat().st_size and is_project(folder):
            return True
        if not marker.is_file() and folder.exists() and any(folder.iterdir()):
            holds = "another project" if is_project(folder) else "other files"
            raise SeisDeskError(f"{folder} holds {holds}; give the demo a new or empty folder")
        folder.mkdir(parents=True, exist_ok=True)
        marker.write_bytes(b"")
    except OSError as error:
        cause = "a file has that name" if folder.is_file() else error.strerror
        raise SeisDeskError(f"{folder}: cannot make the demo there: {cause}") from error
    return False


def _record(survey: Survey, folder: Path, progress: Progress) -> tuple[list[Path], Truth]:
    files = [folder / "stations.xml", folder / "clocks.csv", _copy(_MODEL, folder)]
    write_stationxml(files[0], survey)
    write_clocks(files[1], survey)
    times = LayeredTimes(survey.model)
    onsets: list[TrueOnset] = []

    def record(site: Site) -> tuple[list[Trace], list[TrueOnset]]:
        progress.check()
        return record_site(survey, site, times)

    progress.report(_STAGE, 0, len(survey.sites))
    with ThreadPoolExecutor(2, "demo") as pool:
        for done, (traces, found) in enumerate(pool.map(record, survey.sites), start=1):
            files.append(folder / f"{traces[0].channel.station_name}.mseed")
            write_miniseed(files[-1], traces)
            onsets += found
            progress.report(_STAGE, done, len(survey.sites))
    onsets.sort(key=lambda onset: onset.time_ns)
    return files, Truth(survey.sources, survey.sites, tuple(onsets))


def _copy(name: str, folder: Path) -> Path:
    with replacing(folder / name) as draft:
        draft.write_bytes(resource_path("demo", name).read_bytes())
    return folder / name


def _label(project: ProjectStore) -> None:
    """So that the events say what they are wherever they are exported to."""
    events = list(project.events())
    with project.edit("label the events") as edit:
        for event in events:
            edit.put(EVENTS, replace(event, comment=event.comment or LABEL))

"""PyInstaller's recipe for the one-folder application. freeze.py runs it, and checks the result.

The branches for Windows and macOS are untested.
"""

import py_compile
import sys
from importlib.util import cache_from_source
from pathlib import Path

sys.path[:0] = [SPECPATH, str(Path(SPECPATH).parent)]

import contents
import icons
import notices
from PyInstaller.utils.hooks import copy_metadata

from seisdesk.version import __version__

found = Analysis(
    [str(contents.ROOT / "seisdesk" / "__main__.py")],
    pathex=[str(contents.ROOT)],
    hiddenimports=contents.hidden_imports(),
    excludes=contents.excluded_modules(),
    # ObsPy finds its plugins in its metadata.
    datas=[*contents.data_files(), *copy_metadata("obspy")],
    hookspath=[str(Path(SPECPATH, "hooks"))],
    # Compiled kernels are known by their sources. ObsPy finds its data by its source files' paths,
    # and its licence wants it to be replaceable.
    module_collection_mode={"seisdesk": "pyz+py", "obspy": "py"},
)
modules = PYZ(found.pure)
data = [each for each in found.datas if "translations" not in Path(each[0]).parts]
data += notices.collect(found.binaries)
for place, source, _ in found.datas:
    # The application never stores bytecode, and would compile ObsPy anew at each start.
    if Path(place).parts[0] == "obspy" and place.endswith(".py"):
        cached = cache_from_source(place)
        by_hash = py_compile.PycInvalidationMode.CHECKED_HASH
        made = py_compile.compile(source, Path(workpath, cached), place, invalidation_mode=by_hash)
        data.append((cached, str(made), "DATA"))

suffix = {"win32": ".ico", "darwin": ".icns"}.get(sys.platform)
icon = suffix and str(icons.write(Path(workpath, "seisdesk").with_suffix(suffix)))


def program(name, *, console):
    return EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


programs = [program("seisdesk", console=sys.platform != "darwin")]
if sys.platform == "win32":
    # A program there either always opens a console or can never print to one.
    programs.append(program("seisdesk-window", console=False))
folder = COLLECT(*programs, found.binaries, data, name="seisdesk", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="SeisDesk.app",
        icon=icon,
        version=__version__,
        bundle_identifier="org.seisdesk.SeisDesk",
        info_plist={"NSHighResolutionCapable": True, "NSPrincipalClass": "NSApplication"},
    )

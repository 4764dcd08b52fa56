"""Opening a netCDF-3 or netCDF-4 file, which holds either a 3-D model or a grid for maps."""

from typing import Any

from seisdesk.model import SeisDeskError

from .contents import Contents
from .netcdf_variables import attribute_text
from .overlays import netcdf as grids
from .source import Source
from .volumes import netcdf as volumes

_CLASSIC = (b"CDF\x01", b"CDF\x02")
_HDF5 = b"\x89HDF\r\n\x1a\n"


def recognise(source: Source) -> bool:
    return source.head.startswith((*_CLASSIC, _HDF5))


def read(source: Source) -> Contents:
    with source.through_obspy("netCDF"), source.path.open("rb") as file:
        if source.head.startswith(_HDF5):
            import h5netcdf

            with h5netcdf.File(file, "r", phony_dims="sort") as dataset:
                return _contents(source, dataset)
        from scipy.io import netcdf_file

        # Mapped, since scipy would otherwise load every variable before its size can be checked.
        with netcdf_file(file, mmap=True) as classic:
            try:
                return _contents(source, classic)
            except SeisDeskError as error:
                # Its traceback holds views of the map, which could then not be closed.
                cause = str(error)
        raise SeisDeskError(cause)


def _contents(source: Source, dataset: Any) -> Contents:
    if volumes.holds_volume(dataset.variables):
        return volumes.read(source, dataset.variables)
    return grids.read(source, dataset.variables, attribute_text(dataset, "title"))

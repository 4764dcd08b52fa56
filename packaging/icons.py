"""The icon in the formats that Windows and macOS want, drawn from the one SVG file."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from seisdesk.model.resources import resource_path

_SIZES = {".ico": (256, 128, 64, 48, 32, 24, 16), ".icns": (1024, 512, 256, 128, 64, 32)}


def draw(pixels: int) -> Image.Image:
    image = QImage(pixels, pixels, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(resource_path("icons", "seisdesk.svg"))).render(painter)
    return Image.frombytes("RGBA", (pixels, pixels), bytes(image.constBits()))


def write(path: Path) -> Path:
    """An `.ico` or `.icns` file. Each size is drawn afresh, which is sharper than shrinking."""
    sizes = _SIZES[path.suffix]
    largest, *others = map(draw, sizes)
    largest.save(path, append_images=others, sizes=[(each, each) for each in sizes])
    return path

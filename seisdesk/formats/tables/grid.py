"""The cells of a table: its separator, heading row, decimal mark and rows; and writing one."""

import csv
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from seisdesk.model import ChannelId, SeisDeskError

from .. import fields
from ..source import Source
from .columns import Column, Kind, kind_of, understand, unit_named

_T = TypeVar("_T")

_BLANKS = " "
_SEPARATORS = ("\t", ";", ",", "|", _BLANKS)
_MISSING = {"", "-", "--", "—", "–", "?", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_FRACTION = re.compile(r"[+-]?\d*([.,])\d+\s*°?\s*[NSEW]?")
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")
"""A spreadsheet's errors, such as #VALUE!, are not comments."""
_HALF_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_ANGLE_MARKS = str.maketrans({",": ".", "度": "°", "分": "'", "秒": '"'})
_INNER_LETTER = re.compile(r"^(\d+)\s*°?\s*([NSEW])\s*(\d+\.\d*)'?$")
"""As in HYPO71's 39N45.00."""
_ANGLES = {"latitude": ("north_south", "NS"), "longitude": ("east_west", "EW")}
_LENGTH = re.compile(r"[+-]?[\d.,]+\s*(k?m)")
_MEASURED = ("latitude", "longitude", "elevation", "depth", "top", "vp", "vs", "magnitude")


class Heading(NamedTuple):
    line: int
    separator: str
    cells: list[str]
    columns: dict[str, Column]
    kind: Kind | None
    ignored: frozenset[int] = frozenset()
    """The places of the columns that the user has ruled out."""


class Row(NamedTuple):
    line: int
    cells: list[str]


def find_heading(lines: Sequence[str]) -> Heading | None:
    """The first row that names a kind of table; else the one with most known names, if any."""
    nearest = None
    for line, text in enumerate(lines[:200], start=1):
        if len(text) > 5000:
            continue
        headings = []
        for separator in _SEPARATORS:
            if separator in text:
                cells = heading_cells(text, separator)
                columns = understand(cells)
                headings.append(Heading(line, separator, cells, columns, kind_of(columns)))
        for heading in sorted(headings, key=lambda each: -len(each.columns)):
            if heading.kind and _heads_rows(heading, lines[line : line + 40]):
                return heading
            named = len(heading.columns) >= 2 and heading.separator != _BLANKS
            if named and not heading.kind and not nearest:
                nearest = heading
    return nearest


def _heads_rows(heading: Heading, below: Sequence[str]) -> bool:
    """A title can hold the same words as a heading, but no rows of its shape follow it."""
    rows = [text for text in below if text.strip() and text.lstrip()[0] != "#"]
    if heading.separator != _BLANKS:
        return not rows or any(heading.separator in text for text in rows)
    if any(each in cell for cell in heading.cells for each in ",;|"):
        return False
    # Bulletins and printouts have such headings too, but over rows of many shapes.
    fitting = [
        text for text in rows if len(_blank_cells(text, len(heading.cells))) == len(heading.cells)
    ]
    return len(fitting) >= 0.7 * len(rows) - 1 and any(re.search(r"\d", text) for text in fitting)


def heading_cells(text: str, separator: str) -> list[str]:
    text = text.lstrip(" #%!")
    if separator == _BLANKS:
        return re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", text)
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _blank_cells(text: str, width: int) -> list[str]:
    try:
        cells = shlex.split(text) if '"' in text else text.split()
    except ValueError:
        cells = text.split()
    # A date and its time of day, or degrees and their hemisphere, under one heading are one cell.
    for place in range(len(cells) - 1, 0, -1):
        if len(cells) > width and re.fullmatch(r"\d\d?:\d\d.*|[NSEW]", cells[place]):
            cells[place - 1 : place + 1] = [" ".join(cells[place - 1 : place + 1])]
    return cells


class Grid:
    """A table's rows, read by the meaning of their columns. A bad cell raises ValueError."""

    def __init__(self, source: Source, heading: Heading) -> None:
        self.source = source
        self.columns = dict(heading.columns)
        self.skipped = 0
        """How many rows with numbers in them could not be read."""
        self.rows = list(self._rows(heading))
        self.assumed: dict[str, str] = {}
        """By role, the unit or the order of dates that a reader inferred."""
        self._heading = heading
        self._take_units()
        self._take_units_of_cells()
        self._take_unnamed_angle_parts()
        self._decimal_mark = self._find_decimal_mark()

    def unit(self, role: str) -> str:
        return self.columns[role].unit if role in self.columns else ""

    def text(self, row: Row, role: str) -> str:
        column = self.columns.get(role)
        cell = row.cells[column.place] if column else ""
        return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell

    def value(self, row: Row, role: str) -> str:
        """The text of a cell that holds no name, so that `NaN` or `-` means that it is missing."""
        cell = self.text(row, role)
        cell = cell if cell.isascii() else cell.translate(_HALF_WIDTH)
        return "" if cell.lower() in _MISSING else cell

    def number(self, row: Row, role: str) -> float | None:
        cell = self._numeral(row, role) if role in self.columns else ""
        return fields.number(cell, self.columns[role].heading) if cell else None

    def optional(self, row: Row, role: str) -> float | None:
        """A number that the row can do without, and is not lost for."""
        try:
            return self.number(row, role)
        except ValueError as error:
            self.source.note(f"line {row.line}: {error}, and was left empty")
            return None

    def required(self, row: Row, role: str) -> float:
        value = self.number(row, role)
        if value is None:
            raise ValueError(f"it has no {role}")
        return value

    def numbers(self, role: str) -> list[float]:
        """The readable values of a column."""
        cells = (self._numeral(row, role) for row in self.rows)
        return [float(cell) for cell in cells if re.fullmatch(fields.NUMBER, cell)]

    def position(self, row: Row) -> tuple[float, float]:
        north, east = (self._angle(row, role) for role in _ANGLES)
        if not (north and east):
            raise ValueError("it has no latitude or no longitude")
        if self.unit("latitude") == "s" and north[0].isdigit() and north[-1].isdigit():
            north += "S"
        if self.unit("longitude") == "w" and east[0].isdigit() and east[-1].isdigit():
            east += "W"
        return fields.latitude(north), fields.longitude(east)

    def note_absent(self, role: str) -> None:
        """A column with an unknown heading may be the one that is missing."""
        if unknown := [repr(self._heading.cells[place]) for place in self._spare()]:
            self.source.note(
                f"no column was taken for the {role}, and {', '.join(unknown[:6])} went unused;"
                " --column names one"
            )

    def _spare(self) -> list[int]:
        taken = {column.place for column in self.columns.values()} | self._heading.ignored
        return [
            place
            for place in range(len(self._heading.cells))
            if place not in taken and any(row.cells[place] for row in self.rows)
        ]

    def _angle(self, row: Row, role: str) -> str:
        """Degrees, minutes, seconds and hemisphere as one text, from however many cells."""
        roles = (role, f"{role}_minutes", f"{role}_seconds", _ANGLES[role][0])
        parts = [self.value(row, each).translate(_ANGLE_MARKS) for each in roles]
        if not parts[0]:
            return ""
        if roles[1] in self.columns and not parts[1] and (parts[2] or "." not in parts[0]):
            raise ValueError(f"its {role} has no minutes")
        if parts[1]:
            parts[0] = re.sub(r"\.0*$", "", parts[0])
        text = _INNER_LETTER.sub(r"\1 \3 \2", " ".join(filter(None, parts)))
        return re.sub(r"(?<=\d)-(?=\d)", " ", text)

    def _take_unnamed_angle_parts(self) -> None:
        """Minutes under a heading that spans two cells, and letters under any heading."""
        for role, (side, letters) in _ANGLES.items():
            if role not in self.columns or not self.rows:
                continue
            spare, last = self._spare(), self.columns[role].place
            for part in (f"{role}_minutes", f"{role}_seconds"):
                whole = all(re.fullmatch(r"\D*\d*\D*", row.cells[last]) for row in self.rows)
                unnamed = last + 1 in spare and not self._heading.cells[last + 1]
                if part in self.columns:
                    last = self.columns[part].place
                elif whole and unnamed and re.match(r"\d", self.rows[0].cells[last + 1]):
                    last += 1
                    self.columns[part] = Column(last, f"column {last + 1}", "")
                    self.source.note(f"column {last + 1} was read as {part.replace('_', ' ')}")
            for place in spare:
                beside = place in (last + 1, self.columns[role].place - 1)
                if beside and {row.cells[place].upper() for row in self.rows} <= {"", *letters}:
                    self.columns.setdefault(side, Column(place, self._heading.cells[place], ""))

    def _take_units_of_cells(self) -> None:
        """From cells like `10 km`, if they agree."""
        for role in ("elevation", "water_depth", "burial", "depth", "top", "thickness"):
            if role in self.columns and not self.unit(role):
                cells = (self.value(row, role) for row in self.rows)
                units = {match[1] for cell in cells if (match := _LENGTH.fullmatch(cell))}
                if len(units) == 1:
                    self.columns[role] = self.columns[role]._replace(unit=units.pop())

    def codes(self, row: Row) -> ChannelId:
        cells = (self.text(row, role).translate(_HALF_WIDTH) for role in ChannelId._fields)
        network, station, location, channel = cells
        if not station:
            raise ValueError("it has no station")
        if "network" in self.columns:
            return ChannelId(network, station, location, channel)
        label = fields.label_codes(station)
        return label._replace(location=location or label.location, channel=channel or label.channel)

    def each(self, convert: Callable[[Row], _T]) -> list[_T]:
        """Convert every row; one that cannot be converted is noted and skipped."""
        converted = []
        for done, row in enumerate(self.rows):
            if done % 1000 == 999:
                self.source.reached(done / len(self.rows))
            try:
                converted.append(convert(row))
            except ValueError as error:
                self._skip(row, error)
        return converted

    def _skip(self, row: Row, cause: object) -> None:
        self.source.skip(row.line, cause)
        self.skipped += any(re.match(r"[+-]?[.,]?\d", cell) for cell in row.cells)

    def _rows(self, heading: Heading) -> Iterator[Row]:
        width = len(heading.cells)
        needed = max((column.place for column in self.columns.values()), default=0) + 1
        lines = self.source.text.split("\n")
        for row in self._split(heading, lines[heading.line :]):
            if row.line % 10_000 == 0:
                self.source.reached(0.0)
            cells = row.cells
            if not any(cells) or cells == heading.cells:
                continue
            if _COMMENT.match(lines[row.line - 1]):
                if len(cells) == width and re.search(r"\d", cells[-1]):
                    self.source.skip(row.line, "it starts with #")
                continue
            if any(cells[width:]) or (heading.separator == _BLANKS and len(cells) < width):
                self._skip(row, f"it has {len(cells)} cells under {width} headings")
                continue
            if len(cells) < needed and row.line == len(lines):
                self._skip(row, "the file ends in the middle of it")
                continue
            yield Row(row.line, cells + [""] * (width - len(cells)))

    def _split(self, heading: Heading, lines: list[str]) -> Iterator[Row]:
        if heading.separator == _BLANKS:
            for line, text in enumerate(lines, start=heading.line + 1):
                yield Row(line, _blank_cells(text, len(heading.cells)))
            return
        ended = (text + "\n" for text in lines)
        reader = csv.reader(ended, delimiter=heading.separator, skipinitialspace=True)
        line = heading.line + 1
        try:
            for cells in reader:
                if any(cell.count(heading.separator) > 1 and cell[-1] == "\n" for cell in cells):
                    raise csv.Error("a quotation mark is never closed")
                yield Row(line, [cell.strip() for cell in cells])
                line = heading.line + reader.line_num + 1
        except csv.Error as error:
            raise SeisDeskError(f"line {line}: {error}") from error

    def _take_units(self) -> None:
        """From a row of units under the heading."""
        cells = self.rows[0].cells if self.rows else []
        units = [unit_named(cell) for cell in cells]
        if any(units) and not any(re.search(r"\d", cell) for cell in cells):
            del self.rows[0]
            for role, column in self.columns.items():
                self.columns[role] = column._replace(unit=column.unit or units[column.place] or "")

    def _find_decimal_mark(self) -> str:
        """`1,234` alone could be either; the numbers that can be read in only one way decide."""
        cells = [self.text(row, role) for row in self.rows[:2000] for role in _MEASURED]
        found = [match for cell in cells if (match := _FRACTION.fullmatch(cell))]
        marks = [m[1] for m in found if not _GROUPED.fullmatch(m[0])] or [m[1] for m in found]
        return "," if marks.count(",") > marks.count(".") else "."

    def _numeral(self, row: Row, role: str) -> str:
        """A cell with a decimal point, no thousands, and without the unit of its heading."""
        cell = self.value(row, role).removesuffix(self.unit(role)).rstrip()
        grouped = _GROUPED.fullmatch(cell)
        if grouped and grouped[1] != self._decimal_mark:
            self.source.note(f"{grouped[1]!r} in numbers was read as a separator of thousands")
            cell = cell.replace(grouped[1], "")
        return cell.replace(",", ".")


def write_rows(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> int:
    """Write UTF-8 CSV and count its rows. None is an empty cell.

    Text that a spreadsheet would run as a formula gets an apostrophe, which reading removes.
    """
    count = 0
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        plain = csv.writer(file, lineterminator="\n")
        quoted = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)
        plain.writerow(headings)
        for row in rows:
            cells = [f"'{c}" if isinstance(c, str) and _FORMULA.match(c) else c for c in row]
            # Quotation marks tell a name that starts with # from a comment.
            (quoted if str(cells[0]).startswith("#") else plain).writerow(cells)
            count += 1
    return count

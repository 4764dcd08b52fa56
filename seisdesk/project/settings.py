"""`settings.toml`: read into `Options`, and written without disturbing what people typed."""

import textwrap
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar, get_args

import msgspec
import tomlkit
from tomlkit.exceptions import TOMLKitError

from seisdesk.formats.atomic import replacing
from seisdesk.model import Options, SeisDeskError

_O = TypeVar("_O", bound=Options)

_HEADER = "# SeisDesk project settings. To change a default, remove its # and edit the value.\n"
_UNITS = {
    "_km_s": "km/s",
    "_per_km": "",
    "_kg_m3": "kg/m³",
    "_percent": "%",
    "_deg": "°",
    "_hz": "Hz",
    "_km": "km",
    "_m": "m",
    "_s": "s",
}


def describe(field: msgspec.structs.FieldInfo) -> msgspec.Meta:
    """The title and description that a field of `Options` was declared with."""
    found = (each for each in get_args(field.type) if isinstance(each, msgspec.Meta))
    return next(each for each in found if each.title)


def label_of(field: msgspec.structs.FieldInfo) -> str:
    """The title with the unit that the field's name ends in."""
    title = describe(field).title or ""
    unit = next((unit for end, unit in _UNITS.items() if field.name.endswith(end)), "")
    return f"{title} ({unit})" if unit and "(" not in title else title


class SettingsFile:
    """The file is read afresh each time, so an edit made by hand takes effect at once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        self._parsed: tuple[str, dict[str, Any]] = ("", {})
        self._known = self._stamp()

    def read(self, options_type: type[_O]) -> _O:
        text = self._text()
        if (parsed := self._parsed)[0] != text:
            parsed = self._parsed = text, self._parse(text).unwrap()
        values = parsed[1].get(options_type.section, {})
        try:
            return msgspec.convert(values, options_type)
        except msgspec.ValidationError as error:
            cause = str(error).replace("`$.", "`").replace("Object contains", "There is an")
            raise SeisDeskError(f"{self.path}, [{options_type.section}]: {cause}") from error

    def write(self, options: Options) -> None:
        """Store the values that differ from their defaults."""
        with self._lock:
            document = self._parse(_with_sections(self._text(), [type(options)]))
            section: Any = document[options.section]
            for field in msgspec.structs.fields(options):
                value = getattr(options, field.name)
                if value == field.default:
                    section.pop(field.name, None)
                else:
                    section[field.name] = msgspec.to_builtins(value)
            self._save(tomlkit.dumps(document))

    def explain(self, option_types: Iterable[type[Options]]) -> None:
        """Add each section that the file lacks, with its defaults in comments."""
        with self._lock:
            text = self._text()
            if (completed := _with_sections(text, option_types)) != text:
                self._save(completed)

    def changed_by_others(self) -> bool:
        """Whether a person or another program has saved the file since this was last asked."""
        with self._lock:
            before, self._known = self._known, self._stamp()
            return before != self._known

    def _stamp(self) -> tuple[int, int] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    def _text(self) -> str:
        try:
            return self.path.read_text(encoding="utf-8-sig")
        except FileNotFoundError:
            return ""
        except UnicodeDecodeError as error:
            raise SeisDeskError(f"{self.path}: not UTF-8 text; save it as UTF-8") from error
        except OSError as error:
            raise SeisDeskError(f"{self.path}: {error.strerror}") from error

    def _parse(self, text: str) -> tomlkit.TOMLDocument:
        try:
            return tomlkit.parse(text)
        except TOMLKitError as error:
            raise SeisDeskError(f"{self.path}: {error}") from error

    def _save(self, text: str) -> None:
        untouched = self._known == self._stamp()
        with replacing(self.path) as draft:
            draft.write_text(text, encoding="utf-8")
        if untouched:
            self._known = self._stamp()


def _with_sections(text: str, option_types: Iterable[type[Options]]) -> str:
    headings = {line.split("#")[0].replace(" ", "") for line in text.splitlines()}
    missing = [each for each in option_types if f"[{each.section}]" not in headings]
    return (text or _HEADER) + "".join(_template(each) for each in missing)


def _template(options_type: type[Options]) -> str:
    lines = ["", f"[{options_type.section}]"]
    for field in msgspec.structs.fields(options_type):
        about = f"{label_of(field)}. {describe(field).description}"
        lines += [f"# {line}" for line in textwrap.wrap(about, 96)]
        default = field.default
        shown = "(automatic)" if default is None else tomlkit.item(default).as_string()
        lines += [f"# {field.name} = {shown}", ""]
    return "\n".join(lines)

"""The log of errors that nobody foresaw, kept in the user's own folder."""

import logging
import threading
from contextlib import closing
from logging.handlers import RotatingFileHandler

from seisdesk.version import __version__

from .home import home_folder

_FILE_BYTES = 1 << 20
_OLDER_FILES = 3
_lock = threading.Lock()


def log_unexpected(error: BaseException) -> str:
    """Log the traceback, and give one line that names the error and the log."""
    path = home_folder() / "logs" / "seisdesk.log"
    what = f"Unexpected {type(error).__name__}: {' '.join(str(error).split())}".rstrip(": .")
    trace = (type(error), error, error.__traceback__)
    record = logging.LogRecord("seisdesk", logging.ERROR, "", 0, what, None, trace)
    layout = f"%(asctime)s SeisDesk {__version__} [%(threadName)s] %(message)s"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        log = RotatingFileHandler(
            path, "a", _FILE_BYTES, _OLDER_FILES, "utf-8", errors="backslashreplace"
        )
        with _lock, closing(log):
            log.setFormatter(logging.Formatter(layout))
            log.handle(record)
    except OSError as failure:
        return f"{what}. It could not be logged to {path}: {failure.strerror}."
    return f"{what}. Details are in {path}."

"""The layout of `project.sqlite`, as the migrations that build it.

Migration n takes format version n to n + 1, so a new project runs them all. One that has been
released never changes.
"""

APPLICATION_ID = 0x53446B50


def _documents(name: str) -> str:
    return f"CREATE TABLE {name} (key TEXT PRIMARY KEY, document TEXT NOT NULL)"


MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        _documents("event"),
        _documents("station"),
        _documents("channel"),
        _documents("response"),
        _documents("velocity_model"),
        _documents("file_report"),
        """CREATE TABLE event_summary (
            key TEXT PRIMARY KEY, time_ns INTEGER NOT NULL, document TEXT NOT NULL)""",
        "CREATE INDEX event_summary_time ON event_summary (time_ns)",
        """CREATE TABLE step (
            id INTEGER PRIMARY KEY AUTOINCREMENT, label TEXT NOT NULL,
            undone INTEGER NOT NULL DEFAULT 0)""",
        """CREATE TABLE step_image (
            step INTEGER NOT NULL REFERENCES step ON DELETE CASCADE,
            table_name TEXT NOT NULL, key TEXT NOT NULL, document TEXT,
            PRIMARY KEY (step, table_name, key))""",
    ),
)

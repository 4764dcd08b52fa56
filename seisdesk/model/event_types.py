"""The types of event, in QuakeML's words and in everyday ones."""

EVENT_TYPES = (
    *("earthquake", "quarry blast", "explosion", "not existing", "induced or triggered event"),
    *("ice quake", "landslide", "volcanic eruption", "acoustic noise", "other event"),
)
"""The usual ones."""

_EVERYDAY_TYPES = {"blast": "quarry blast", "noise": "not existing", "icequake": "ice quake"}


def event_type_of(text: str) -> str:
    """QuakeML's word for an everyday one, such as `noise`; any other text as it is."""
    word = text.strip().lower()
    return _EVERYDAY_TYPES.get(word) or (word if word in EVENT_TYPES else text.strip())


def event_type_label(event_type: str) -> str:
    return "noise" if event_type == "not existing" else event_type

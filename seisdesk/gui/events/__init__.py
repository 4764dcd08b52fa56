"""The table of events, and the review of those selected in it."""

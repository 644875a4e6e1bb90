"""PostgreSQL and a Redis-compatible server from Python wheels, for a single machine."""


class CannotStart(Exception):
    """The message tells the operator what is wrong and how to mend it."""

"""The one reader of users' tables. It never guesses where a guess could change a number."""

from .reader import Table

__all__ = ["Table"]

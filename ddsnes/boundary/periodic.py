"""Sides that are joined to the opposite side."""


class Periodic:
    """Joins the two ends of an axis. Give it for either side, or for both."""

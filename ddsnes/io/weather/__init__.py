"""Weather and other time series, from tables as their users download them."""

from .single import read_series

__all__ = ["read_series"]

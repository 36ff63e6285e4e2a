"""Numbers that stand for a missing value or for a trace, and are no weather."""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ..table import Table
from ..table.numbers import TRACE
from .settings import Settings

NINES = [99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999]
# Loggers' marks of overflow, and the ends of 16-bit integers.
USUAL = [*NINES, 6999, 7999, 8888, 9998, 32766, 32767, 32768, 65535]
BELOW_ZERO = [99, 9.9, 9.99, 9]  # codes only with a minus sign
HUGE = 1e19  # the fill values of NetCDF lie beyond
# A usual code may be a true value too, unless it is this many times the size of all others.
APART = 2.0


def decoded(table: Table, column: int, values: Array, settings: Settings) -> Array:
    """The values with NaN and TRACE for the codes that the user or the legend declares."""
    declared = re.findall(r"(-\d+) \w+ ?<", table.legend(column))  # as in: -1 for <0.05 mm
    for codes, meaning in ((declared, TRACE), (settings.trace, TRACE), (settings.missing, np.nan)):
        values[_among(table, column, values, codes)] = meaning
    return values


def _among(table: Table, column: int, values: Array, codes: Sequence[str]) -> Array:
    found = np.zeros(values.size, bool)
    for code in codes:
        try:
            found |= values == float(code)
        except ValueError:
            found |= table.holds(column, code)
    return found


def suspects(values: Array, never_negative: bool) -> Array:
    """Where the values are usual codes that stand apart from the rest."""
    size = np.abs(np.where(np.isfinite(values), values, 0))
    usual = np.isin(size, USUAL) | (size > HUGE) | (np.isin(size, BELOW_ZERO) & (values < 0))
    others = size[~usual].max(initial=0)
    if never_negative:  # 999 tenths of a millimetre do fall, but 9999 do not
        return usual & ((values < 0) | (size >= 999.9) | (size > APART * others))
    # Heads and temperatures can be anything, so only a long row of nines is taken for a code.
    return usual & ((size >= 99.9) | (values == -99)) & (size > APART * others) & (~usual).any()

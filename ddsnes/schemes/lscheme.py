"""The L-scheme: L_b = L_B = 1 + epsilon, which is the M-scheme with an infinite M."""

import math

from .mscheme import MScheme


class LScheme(MScheme):
    title = "L-scheme"
    max_it = 200_000

    def configure(self) -> None:
        self.m = math.inf

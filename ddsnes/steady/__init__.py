"""Steady states, by backward Euler steps of growing length in a pseudo-time."""

"""Looks ahead at functions of t, so that no time step passes over what they do."""

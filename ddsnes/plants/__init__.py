"""Uptake of soil water by roots."""

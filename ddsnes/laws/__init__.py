"""Laws: from the unknown s to u = b(s), w = B(s) and what else a flux needs."""

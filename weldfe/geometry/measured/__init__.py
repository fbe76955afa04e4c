"""Welds whose outline is measured: from scanned points to arcs, and from those to a joint."""

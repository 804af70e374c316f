"""A teacher's own edition, and working copies that take corrections without losing any work."""

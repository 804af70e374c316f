"""The exported site, in real browsers."""

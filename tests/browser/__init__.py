"""Tests that drive the widgets, slides and static pages in Chromium."""

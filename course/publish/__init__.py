"""The notebooks in other forms: slides for a lecture, and static pages for the web."""

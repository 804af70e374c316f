"""What every other package stands on: checks of arguments, the calendar, distributions, files."""

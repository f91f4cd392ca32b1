"""The map: one renderer for the screen and for pictures, and the widget that shows it."""

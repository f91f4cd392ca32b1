"""Dialogs. They open without blocking, and hand their answer to a callback."""

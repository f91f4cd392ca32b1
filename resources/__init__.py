"""The demo study, icons and layer styles."""

"""The parts of the window. Each watches the session and holds no state of its own that matters."""

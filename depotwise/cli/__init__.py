"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from depotwise.cli.terminal import BAD_INPUT, FAULT, INTERRUPTED
from engine.errors import ProblemError
from geo.errors import InputError, Stopped


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a name that the console cannot show must not end the run
    gc.set_threshold(20_000)  # imports make many lasting objects, which need not be checked so often
    status = run(sys.argv[1:])
    if status == INTERRUPTED:
        sys.stdout.flush()
        os._exit(status)  # compiling cannot be interrupted, and is not worth waiting for
    gc.freeze()  # spares the interpreter a last pass over them
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status. Every error becomes a message."""
    try:
        from depotwise.cli.app import app

        return app.main(list(arguments), "depotwise", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except (InputError, ProblemError) as error:
        return _fail(f"Error: {error}", BAD_INPUT)
    except click.Abort as abort:
        # click takes any EOFError for the user's doing, but no command reads from the keyboard.
        cause = abort.__cause__
        return _fault(cause) if isinstance(cause, EOFError) else _fail("Stopped.", INTERRUPTED)
    except (Stopped, KeyboardInterrupt):
        return _fail("Stopped.", INTERRUPTED)
    except MemoryError:
        return _fail("Error: out of memory. Close other programs, or plan fewer points at once.", FAULT)
    except Exception as error:
        return _fault(error)


def _fault(error: Exception) -> int:
    if os.environ.get("DEPOTWISE_DEBUG"):
        raise error
    advice = "Please report it, with what the same command prints when DEPOTWISE_DEBUG=1 is set."
    return _fail(f"Error: Depotwise failed ({type(error).__name__}: {error}). {advice}", FAULT)


def _fail(message: str, status: int) -> int:
    click.echo(message, err=True)
    return status

"""The entry points. Each command imports what it needs, so that the window appears before the heavy libraries load."""

import argparse
import atexit
import gc
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence

from app.workstation import preferences
from app.workstation.folders import log_path, start_logging
from resources.errors import InputError, UserError
from resources.i18n import LANGUAGES, _, set_language
from ui.cli.arguments import build_parser

GC_THRESHOLDS = (30_000, 3, 3)  # at Python's own, importing sets off hundreds of collections


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        argv = sys.argv[1:]
        gc.set_threshold(*GC_THRESHOLDS)
        atexit.register(gc.freeze)  # else Python sweeps the libraries' objects several times on its way out
    has_console = sys.stderr is not None
    _prepare_streams()
    # The matrices here are small: the threads of numpy's BLAS would cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # we use none, and the search opens every installed package
    set_language(_language(argv))
    options = build_parser().parse_args(argv)
    start_logging()
    code, message = _perform(options)
    if message:
        print(f"kelvinbench: {message}", file=sys.stderr)
    if message and not has_console:
        logging.getLogger("kelvinbench").error(message)
        if options.handler.startswith("ui.desktop"):  # a scheduled command has nobody to close a box
            show_without_qt(message)
    return code


def _perform(options: argparse.Namespace) -> tuple[int, str]:
    """The exit code, and what went wrong."""
    try:
        module, _dot, function = options.handler.rpartition(".")
        return int(getattr(importlib.import_module(module), function)(options) or 0), ""
    except UserError as error:
        return 2 if isinstance(error, InputError) else 1, f"{error} {error.terminal_hint}".rstrip()
    except KeyboardInterrupt:
        return 1, _("Cancelled")
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1, ""
    except Exception as error:
        logging.getLogger("kelvinbench").exception("Unexpected error")
        return 1, _("An unexpected error: {cause}. The details are in {log}", cause=repr(error), log=str(log_path()))


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # under pythonw
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would take the ANSI code page


def show_without_qt(message: str) -> None:
    """Qt may be the very thing that failed to load."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, message, "Kelvinbench", 0x10)  # MB_ICONERROR


def window() -> int:
    """The same program under a name that opens no console on Windows."""
    return main()


def _language(argv: Sequence[str]) -> str:
    """Known before the real parser is built, because its help is translated."""
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    early.add_argument("--lang", nargs="?")
    chosen = early.parse_known_args(argv)[0].lang
    return chosen if chosen in LANGUAGES else preferences.preferred_language()

"""The entry points. Each command imports what it needs, so that the window appears before the heavy libraries load."""

import argparse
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


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would take the ANSI code page
    # The matrices here are small: the threads of numpy's BLAS would cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    set_language(_language(argv))
    options = build_parser().parse_args(argv)
    start_logging()
    try:
        module, _dot, function = options.handler.rpartition(".")
        return int(getattr(importlib.import_module(module), function)(options) or 0)
    except UserError as error:
        print(f"kelvinbench: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print(_("Cancelled"), file=sys.stderr)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        logging.getLogger("kelvinbench").exception("Unexpected error")
        message = _("An unexpected error: {cause}. The details are in {log}", cause=repr(error), log=str(log_path()))
        print(f"kelvinbench: {message}", file=sys.stderr)
    return 1


def window() -> int:
    """The same program under a name that opens no console on Windows."""
    return main()


def _language(argv: Sequence[str]) -> str:
    """Known before the real parser is built, because its help is translated."""
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    early.add_argument("--lang", nargs="?")
    chosen = early.parse_known_args(argv)[0].lang
    return chosen if chosen in LANGUAGES else preferences.preferred_language()

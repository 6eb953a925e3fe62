"""The commands and their options. Labs script against these names, so they are only ever added to."""

import argparse
import datetime
from pathlib import Path
from typing import Any, NoReturn

from methods.registry import method_infos
from resources import __version__
from resources.errors import InputError
from resources.i18n import LANGUAGES, _
from resources.numbers import parse_date, parse_number


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def _positive(typed: str) -> float:
    try:
        if (number := parse_number(typed)) > 0:
            return number
    except InputError:
        pass
    raise argparse.ArgumentTypeError(_("“{typed}” is not a number above zero", typed=typed))


def _count(typed: str) -> int:
    if not typed.isdecimal() or len(typed) > 6:
        raise argparse.ArgumentTypeError(_("“{typed}” is not a whole number", typed=typed))
    return int(typed)


def _date(typed: str) -> datetime.date:
    try:
        return parse_date(typed)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _text(typed: str) -> str:
    """Bytes that are not in the system's encoding arrive as lone surrogates, which no archive can hold."""
    if any("\ud800" <= letter <= "\udfff" for letter in typed):
        raise argparse.ArgumentTypeError(_("“{typed}” is not in the system's encoding", typed=ascii(typed)[1:-1]))
    return typed


def _add_common(parser: argparse.ArgumentParser, default: Any) -> None:
    parser.add_argument(
        "--db", metavar="PATH_OR_URL", default=default, help=_("the archive: a file or a postgresql:// URL")
    )
    parser.add_argument("--lang", choices=list(LANGUAGES), default=default, help=_("the language"))


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="kelvinbench", description=_("With no command, the window opens."), allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"kelvinbench {__version__}")
    _add_common(parser, None)
    parser.set_defaults(handler="ui.desktop.start.open_window")
    commands = parser.add_subparsers(metavar="COMMAND")

    def command(name: str, handler: str, summary: str, *, runs: str = "", out: str = "") -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        own.set_defaults(handler=f"ui.cli.{handler}")
        _add_common(own, argparse.SUPPRESS)
        own.add_argument("--json", action="store_true", help=_("print JSON"))
        own.add_argument(
            "--set", action="append", type=_text, default=[], metavar="KEY=VALUE", help=_("a setting; lists use ;")
        )
        own.add_argument("--user", type=_text, metavar="NAME", help=_("who is working"))
        if runs:
            own.add_argument("run", metavar="RUN", type=int)
        if out:
            own.add_argument("--out", required=True, type=Path, metavar=out)
        return own

    def with_method(own: argparse.ArgumentParser) -> argparse.ArgumentParser:
        own.add_argument("method", metavar="METHOD", help=", ".join(method_infos()))
        return own

    def with_columns(own: argparse.ArgumentParser) -> None:
        summary = _("what a column of the file is; HEADING may be its position")
        own.add_argument(
            "--column", action="append", type=_text, default=[], metavar="HEADING=NAME[:UNIT]", help=summary
        )

    command("demo", "measuring.demo", _("try every method on the simulated bench, and write the PDFs"), out="DIR")
    own = with_method(command("evaluate", "calculating.evaluate", _("results from a table of readings")))
    own.add_argument("file", metavar="FILE", type=Path)
    with_columns(own)
    own.add_argument("--save", action="store_true", help=_("store the run in the archive"))
    own.add_argument("--bench", metavar="NAME", help=_("the saved bench whose equipment was used"))
    own = with_method(command("simulate", "measuring.simulate", _("run the procedure on the simulated bench")))
    own.add_argument("--seed", type=int, default=1)
    own.add_argument("--speed", type=_positive, help=_("times real time; by default, as fast as it can"))
    own.add_argument("--defect", default="", help=_("make the first part a bad one"))
    own.add_argument("--preset", choices=["ordinary", "ideal"], default="ordinary", help=_("the simulated bench"))
    own.add_argument(
        "--fault", action="append", type=_text, default=[], metavar="NAME=SIZE", help=_("a fault of the bench")
    )
    summary = _("the uncertainty that a bench and its points will give")
    own = with_method(command("forecast", "forecasting.forecast", summary))
    own.add_argument("--bench", metavar="NAME", help=_("the saved bench whose equipment will be used"))
    own = command("resume", "measuring.resume", _("go on with an interrupted or stopped run"), runs="one")
    own.add_argument("--speed", type=_positive, help=_("times real time; by default, as fast as it can"))
    own = command("runs", "listing.runs", _("list the stored runs, newest first"))
    own.add_argument("--search", default="", metavar="TEXT")
    command("show", "archive.show", _("one stored run"), runs="one")
    own = command("document", "paperwork.document", _("a run's document as PDF"), runs="one", out="FILE.pdf")
    own.add_argument("--kind", help="certificate, notice, protocol, passport, picking-list")
    own.add_argument("--number", type=_text, help=_("only the document with this number"))
    own.add_argument("--owner", type=_text, metavar="NAME", help=_("all the documents of this owner"))
    own.add_argument("--serial", help=_("only this part"))
    own.add_argument("--registered", action="store_true", help=_("a copy that bears the number given by Arshin"))
    own = command("journal", "journal.journal", _("the journal of issued documents, with its counts"))
    own.add_argument("--out", type=Path, metavar="FILE", help=".csv, .xlsx, .pdf")
    own.add_argument("--from", dest="since", type=_date, metavar="DATE")
    own.add_argument("--to", dest="until", type=_date, metavar="DATE")
    own = command("arshin", "journal.arshin", _("the queue for FGIS Arshin, its batch file, or the portal's reply"))
    own.add_argument("--out", type=Path, metavar="FILE", help=_("write all that is to be sent"))
    own.add_argument("--reply", type=Path, metavar="FILE", help=_("match the portal's reply to its batch"))
    own.add_argument("--batch", type=_text, default="", metavar="NAME", help=_("the file that the reply answers"))
    own.add_argument("--yes", action="store_true", help=_("enter the reply"))
    own = command("curve", "calculating.curve", _("a thermometer's curve, from a file or from its coefficients"))
    own.add_argument("kind", choices=["its90", "polynomial", "callendar", "steinhart-hart", "lakeshore"])
    own.add_argument("--out", type=Path, metavar="FILE", help=_("also write the curve as .csv, .xlsx, .340 or .cof"))
    own.add_argument("--step", type=_positive, default=1.0, metavar="K", help=_("the step of an R–T table"))
    own.add_argument("file", metavar="FILE", type=Path, nargs="?")
    with_columns(own)
    own = command("export", "paperwork.export", _("write runs in an exchange format"), out="FILE")
    own.add_argument("format", choices=["csv", "xlsx", "dcc", "arshin", "fsa", "340", "cof"])
    own.add_argument("runs", metavar="RUN", type=int, nargs="+")
    own.add_argument("--serial", help=_("only this part"))
    own.add_argument("--owner", metavar="NAME", help=_("only this owner's parts"))
    own = command("probe", "measuring.probe", _("ask a meter who it is and what it reads"))
    own.add_argument("resource", metavar="RESOURCE")
    own.add_argument("--count", type=int, default=1)
    command("create", "keeping.create", _("make an empty archive"))
    accept_help = _("accept the damage that is found, for this reason")
    own = command("check", "keeping.check", _("check that the archive is intact"))
    own.add_argument("--accept-damage", type=_text, metavar="REASON", help=accept_help)
    command("backup", "keeping.backup", _("make a checked copy of the archive"), out="FILE")
    own = command("backup-folder", "keeping.backup_folder", _("show or choose the folder of automatic backups"))
    own.add_argument("folder", metavar="DIR", type=Path, nargs="?")
    own = command("restore", "keeping.restore", _("replace the archive's contents with a backup's"))
    own.add_argument("file", metavar="FILE", type=Path)
    own.add_argument("--dry-run", action="store_true", help=_("only say what would vanish"))
    own.add_argument("--yes", action="store_true", help=_("do not ask"))
    own.add_argument("--accept-damage", type=_text, default="", metavar="REASON", help=accept_help)
    own.add_argument(
        "--skip-numbers",
        type=_count,
        default=0,
        metavar="N",
        help=_("leave this many document numbers of each kind unused"),
    )
    own = command("approve", "paperwork.approve", _("approve a run and issue its documents"), runs="one")
    own.add_argument("--reissue-all", action="store_true", help=_("replace even what a correction does not change"))
    own = command("return", "paperwork.return_run", _("return a run to the technician"), runs="one")
    own.add_argument("--comment", type=_text, required=True)
    own = command("annul", "paperwork.annul", _("annul a run or one document; nothing is deleted"), runs="one")
    own.add_argument("--reason", type=_text, required=True, metavar="TEXT")
    own.add_argument("--number", type=_text, help=_("only the document with this number"))
    with_method(command("template", "calculating.template", _("a blank table for a method's readings"), out="FILE"))
    with_method(command("settings", "calculating.settings", _("list a method's settings")))
    command("shortcut", "workstation.add_shortcut", _("add Kelvinbench to the desktop's menu"))
    return parser

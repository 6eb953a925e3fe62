"""Commands on the issued documents as a whole: journal and arshin."""

import sys
from argparse import Namespace

from app.documents.journal import count_entries, counts_table, journal_table
from app.documents.register_queue import queue_table
from app.exports.exporting import export_runs, parts_of
from app.exports.lists import require_list_file, save_list
from app.lab.lab import Lab
from app.review import reply
from app.runs.journal import read_journal
from app.runs.register_queue import queue_summary, register_queue
from resources.errors import InputError
from resources.i18n import _
from ui.cli.context import open_lab, typed_settings
from ui.cli.json_output import journal_json, queued_json, reply_json
from ui.cli.printing import print_json, print_table, print_written, say, showing_progress


def journal(options: Namespace) -> None:
    if options.since and options.until and options.since > options.until:
        raise InputError(_("--from {since} lies after --to {until}", since=options.since, until=options.until))
    if options.out:
        require_list_file(options.out)
    with open_lab(options, to_read=True) as lab, showing_progress():
        found = read_journal(lab, options.since, options.until)
        laboratory = lab.details().name
        paths = (
            save_list(options.out, journal_table(found), laboratory, counts_table(found.entries)) if options.out else []
        )
    if options.json:
        print_json(journal_json(found, count_entries(found.entries), paths))
    elif paths:
        print_written(options, paths)
    else:
        print_table(journal_table(found, is_brief=True))
        print_table(counts_table(found.entries))


def arshin(options: Namespace) -> None:
    if options.out and options.reply:
        raise InputError(_("Give --out or --reply, not both"))
    with open_lab(options, takes_settings=bool(options.out), to_read=not (options.out or options.reply)) as lab:
        if options.out:
            _write_batch(lab, options)
        elif options.reply:
            _take_reply(lab, options)
        elif options.json:
            print_json(list(map(queued_json, register_queue(lab))))
        elif queue := register_queue(lab):
            print_table(queue_table(queue))
            say(queue_summary(queue))
        else:
            say(_("Nothing waits to be sent."))


def _write_batch(lab: Lab, options: Namespace) -> None:
    parts = parts_of([each.entry for each in register_queue(lab) if each.is_to_send])
    if not parts:
        raise InputError(_("Nothing waits to be sent."))
    written = export_runs(lab, "arshin", list(parts), options.out, parts=parts, settings=typed_settings(options))
    print_written(options, *written)


def _take_reply(lab: Lab, options: Namespace) -> None:
    """Without --yes it only shows the match."""
    match = reply.only_match(reply.match_reply(lab, reply.read_reply(options.reply), options.batch))
    if options.yes:
        match = reply.enter_reply(lab, match, options.reply.name)
    if options.json:
        print_json(reply_json(match, options.yes))
        return
    print_table(reply.match_table(match))
    if options.yes:
        say(reply.outcome_words(match))
    else:
        print(_("Nothing is entered yet. If this match is right, give --yes."), file=sys.stderr)

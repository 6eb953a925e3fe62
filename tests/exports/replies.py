"""Replies of the portal, made up in the shape that other programs read. No real one was at hand."""

from xml.sax.saxutils import escape

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/protocol/2020-06-19"


def reply_file(path, *answers, order=None):
    """An answer is a number, a full number with slashes, or the words of a refusal."""
    records = []
    for place, answer in enumerate(answers, 1):
        if answer[-1].isdecimal():
            full = f"<g:certNum>{answer}</g:certNum>" if "/" in answer else ""
            said = f"<g:success><g:globalID>{answer.rpartition('/')[2]}</g:globalID>{full}</g:success>"
        else:
            said = f"<g:errors><g:error>{escape(answer)}</g:error></g:errors>"
        records.append(f'<g:record g:corrId="{place}">{said}</g:record>')
    inner = "".join(records[place] for place in order or range(len(records)))
    path.write_text(f'<g:protocol xmlns:g="{NAMESPACE}"><g:appProcessed>{inner}</g:appProcessed></g:protocol>', "utf-8")
    return path

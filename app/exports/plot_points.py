"""A plot's points as a table."""

import csv
import io

from methods.frame.report import Figure
from resources.i18n import _, current_language
from resources.numbers import exact


def points_csv(figure: Figure) -> bytes:
    """With the separators that a spreadsheet in this language expects."""
    content = io.StringIO()
    writer = csv.writer(content, delimiter=";" if current_language() == "ru" else ",")
    headings = [_("Curve"), figure.x_label, figure.y_label]
    if any(series.z for series in figure.series):
        headings.append("z")
    writer.writerow(headings)
    for series in figure.series:
        columns = (series.x, series.y, series.z) if series.z else (series.x, series.y)
        writer.writerows([series.label, *map(exact, point)] for point in zip(*columns, strict=True))
    return content.getvalue().encode("utf-8-sig")

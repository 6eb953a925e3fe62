"""U(T) laid out for people: before the run, in the protocol and on the certificate."""

from methods.frame.report import Figure, Series, Table, heading, in_unit
from methods.thermometer.bounds import SOURCE_LABELS
from methods.thermometer.profile import Profile, Remedy
from methods.thermometer.settings import ThermometerSettings
from resources import units
from resources.i18n import _
from resources.numbers import exact, fixed, round_up, significant


def worst_line(profile: Profile) -> tuple[str, str]:
    worst = _("{error} at {t} K", error=_in_mk(profile.worst_mk), t=significant(profile.worst_k, 4))
    return _("Largest uncertainty U of the curve (P = 0.95)"), worst


def _in_mk(bound_mk: float) -> str:
    return in_unit(round_up(bound_mk), units.MILLIKELVIN)


def table_cells(profile: Profile) -> list[str]:
    """U at each temperature of the table."""
    return [round_up(each) for each in profile.table_mk]


def profile_figure(settings: ThermometerSettings, profile: Profile, remedy: Remedy | None = None) -> Figure:
    series = [Series("U(T)", profile.t_k, profile.mk)]
    if remedy:
        series.append(Series(_("With the proposed points"), remedy.profile.t_k, remedy.profile.mk))
    series.append(Series(_("Limit"), settings.range_k, [settings.limit_mk] * 2, "limit"))
    axes = heading("T", units.KELVIN), heading("U", units.MILLIKELVIN)
    return Figure(_("Uncertainty of the curve"), *axes, series, log_x=settings.range_k[0] < 50)


def budget_table(profile: Profile) -> Table:
    """A row for each temperature."""
    sources = _sources(profile)
    rows = [
        [exact(t_k), *(fixed(profile.terms_mk[source][index], 2) for source in sources), total]
        for index, (t_k, total) in enumerate(zip(profile.table_k, table_cells(profile), strict=True))
    ]
    headings = [heading("T", units.KELVIN), *(_(SOURCE_LABELS[source]) for source in sources), "U"]
    return Table(_("Budget of U(T): standard uncertainties and U, mK"), headings, rows)


def short_budget_table(profile: Profile) -> Table:
    """A row for each source, at the ends of the range, in its middle and where the table's U is largest."""
    totals_mk = profile.table_mk
    last = len(totals_mk) - 1
    shown = sorted({0, last // 4, last // 2, 3 * last // 4, last, totals_mk.index(max(totals_mk))})
    rows = [
        [_(SOURCE_LABELS[source]), *(fixed(profile.terms_mk[source][index], 2) for index in shown)]
        for source in _sources(profile)
    ]
    rows.append([_("U at P = 0.95"), *(round_up(totals_mk[index]) for index in shown)])
    headings = [_("Source of uncertainty"), *(_("{t:g} K", t=profile.table_k[index]) for index in shown)]
    return Table(_("Budget of U(T): standard uncertainties and U, mK"), headings, rows, totals=1)


def _sources(profile: Profile) -> list[str]:
    return [source for source in SOURCE_LABELS if any(profile.terms_mk.get(source, ()))]


def scope_note() -> str:
    return _(
        "U(T) holds between and beyond the calibration points (k = 1.96). "
        "It leaves out the thermometer's later drift and the user's own instruments."
    )

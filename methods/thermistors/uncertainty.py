"""What the three propagated errors share, and the warnings that follow from them."""

from collections.abc import Callable

from methods.frame.method import Value, each_part
from methods.frame.parts import Part, S
from methods.frame.results import Budget, Check, Item, Result, condition
from methods.thermistors.accuracy import UNIFORM
from methods.thermistors.settings import ThermistorSettings
from resources.i18n import Text, text

UNKNOWN_LEAD_OHM = 1.0  # the bound of leads that were neither given nor measured
LEAD_ERROR_OHM = 0.01  # of known ones: contacts do not repeat
LEAD_ERROR_SHARE = 0.01
LAW_SIGMA = 0.15  # the relative error of the slopes that the search fits

LEADS = text("Leads")
CHAMBER = text("Chamber")
SCATTER = text("Scatter of the readings")


def lead_sigma_ohm(settings: ThermistorSettings) -> float:
    if settings.lead_ohm is None:
        return UNKNOWN_LEAD_OHM / UNIFORM
    return (LEAD_ERROR_OHM + LEAD_ERROR_SHARE * settings.lead_ohm) / UNIFORM


def chamber_sigma_k(settings: ThermistorSettings) -> float:
    return settings.chamber_error_mk / 1e3 / UNIFORM


def budget_of(title: Text, *terms: tuple[Text, float]) -> Budget:
    """Terms are standard relative errors in percent, of either sign. Those that are zero are left out."""
    return Budget(title, tuple((label, abs(share_pct)) for label, share_pct in terms if share_pct))


def leads_problem(settings: ThermistorSettings, *resistances_ohm: float) -> Check | None:
    if settings.known_lead_ohm < min(resistances_ohm) / 2:
        return None
    problem = text(
        "The leads, {lead:g} Ω, are half or more of the {ohm:g} Ω measured. Check lead_ohm.",
        lead=settings.known_lead_ohm,
        ohm=min(resistances_ohm),
    )
    return condition("leads", LEADS, "", [problem], voids_values=True)


def limits_of(settings: ThermistorSettings, value: Value) -> list[float]:
    ends = (f"{value.name}_min", f"{value.name}_max")
    return [settings.limits[end] for end in ends if end in settings.limits]


def near_limit(settings: ThermistorSettings, item: Item, value: Value, uncertainty_name: str) -> list[Text]:
    """The verdict stands, but the truth may lie on the other side of the limit."""
    if not settings.limits or (found := item.values.get(value.name)) is None:
        return []
    error_pct = item.values[uncertainty_name]
    return [
        text(
            "{quantity}: {found:.5g} is within its propagated error, ±{error:.2g} %, of the limit {limit:g}. "
            "The verdict is in doubt.",
            quantity=Text(value.label),
            found=found,
            error=error_pct,
            limit=limit,
        )
        for limit in limits_of(settings, value)
        if abs(found - limit) <= abs(found) * error_pct / 100
    ]


def each_bridged_part(evaluate: Callable[[Part[S], list[Text]], Item]) -> Callable[[S, list[Part[S]]], Result]:
    """Evaluates each part, and says once for the lot if the supply's line lost much."""

    def evaluate_parts(settings: S, parts: list[Part[S]]) -> Result:
        result = each_part(evaluate)(settings, parts)
        if shares := [part.stated["bridge_share"] for part in parts if "bridge_share" in part.stated]:
            result.warnings.append(
                text(
                    "Only {share:.0f} % of the source's voltage reached the bridge. If the supply's line has no "
                    "resistor, check the meter.",
                    share=100 * min(shares),
                )
            )
        return result

    return evaluate_parts

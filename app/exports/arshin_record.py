"""One verification as a record of ФГИС «Аршин», with all that the schema would refuse in it."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from app.documents.certificate import reasons_of_unfitness
from app.documents.issuing import reprint
from app.documents.stationery import procedure_name
from app.exports.markup import add, xml_text
from app.lab.details import LabDetails
from app.lab.lab import Lab
from app.lab.register_rules import RecordDetails, RegisterRules, is_usually_standard
from app.runs.run import Run
from methods.frame.equipment import REGISTERS, Equipment
from methods.frame.report import in_unit
from methods.frame.results import Item
from methods.frame.settings import Form, describe
from resources.i18n import _, language

NAMESPACE = "urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19"
PRIVATE_OWNER = "ФИЗИЧЕСКОЕ ЛИЦО"
_KINDS = {"primary": 1, "periodic": 2}
_CONDITIONS = {"temperature": "ambient_c", "pressure": "pressure_kpa", "hymidity": "humidity_pct"}  # spelt so
_TYPE_TITLES = {"attested": "crtmitypeTitle", "before_1993": "milmitypeTitle"}
_LONGEST_TITLE = 128
_LONGEST_REASONS = 1024


def means_of(run: Run) -> list[Equipment]:
    return list({(each.title, each.registration): each for each in run.standards.values()}.values())


@dataclass
class RecordWriter:
    """Writes one record, and notes its faults and what is doubtful in it."""

    lab: Lab
    laboratory: LabDetails
    rules: RegisterRules
    run: Run
    item: Item
    said: RecordDetails
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        assert self.run.method.verification
        self._verification = self.run.method.verification
        self._settings = self.run.verification_settings(self.item)

    @property
    def is_standard(self) -> bool:
        if self.said.used_as:
            return self.said.used_as == "standard"
        may_be = self._verification.as_reference is not None
        return bool(self.said.standard_number) or is_usually_standard(self.laboratory, self._settings, may_be)

    def write(self) -> Element:
        settings = self._settings
        said = self.said
        record = Element("result")
        instrument = add(record, "miInfo")
        if self.is_standard:
            self._add_standard(add(instrument, "etaMI"))
        else:
            self._add_instrument(add(instrument, "singleMI"))
        add(record, "signCipher", self.laboratory.cipher)
        if said.private_owner:
            add(record, "miOwner", PRIVATE_OWNER)
        else:
            self._put_setting(record, "miOwner", settings, "owner", 512)
        add(record, "vrfDate", settings.date)
        if self.item.verdict == "pass" and not said.primary_only:
            add(record, "validDate", settings.valid_until)
        add(record, "type", _KINDS[settings.kind])
        add(record, "calibration", said.calibration)
        self._add_conclusion(record)
        self._put(record, "docTitle", self._procedure(), _label(said, "procedure_title"), _LONGEST_TITLE)
        self._put(record, "metrologist", self.run.operator, _("Verifier"), 128, is_required=False)
        self._add_means(add(record, "means"))
        conditions = add(record, "conditions")
        for tag, name in _CONDITIONS.items():
            self._put_setting(conditions, tag, settings, name, 128)
        self._put_setting(conditions, "other", said, "other_conditions", 128, is_required=False)
        self._put_setting(record, "structure", settings, "composition", 1024, is_required=False)
        self._put_setting(record, "brief_procedure/characteristics", settings, "reduced_scope", 1024, is_required=False)
        self._put_setting(record, "additional_info", said, "additional_info", 1024, is_required=False)
        if self.is_standard or settings.reduced_scope or said.with_protocol:  # order 2906, clause 27
            self._add_protocol(record)
        return record

    def _put(self, parent: Element, tag: str, value: str, label: str, longest: int, is_required: bool = True) -> None:
        if not value.strip():
            if is_required:
                self.faults.append(_("“{label}” is not given", label=label))
        elif len(add(parent, tag, value).text or "") > longest:
            self.faults.append(_("“{label}” is longer than {count} characters", label=label, count=longest))

    def _put_setting(self, parent: Element, tag: str, form: Form, name: str, longest: int, **how: bool) -> None:
        declared = describe(type(form))[name]
        with language("ru"):
            value = declared.spell(getattr(form, name))
            value = in_unit(value, declared.unit) if value else ""
        self._put(parent, tag, value, _(declared.label), longest, **how)

    def _put_modification(self, parent: Element) -> None:
        settings = self._settings
        self._put(parent, "modification", settings.modification or settings.model, _("Modification"), 128)

    def _add_instrument(self, parent: Element) -> None:
        settings = self._settings
        if tag := _TYPE_TITLES.get(self.said.type_basis):
            with language("ru"):
                title = ", ".join(filter(None, (self._verification.instrument_name(settings), settings.model)))
            self._put(parent, tag, title, _("Type designation"), 512)
        else:
            self._put_setting(parent, "mitypeNumber", settings, "type_number", 32)
        if self.said.inventory_number:
            self._put_setting(parent, "inventoryNum", self.said, "inventory_number", 128)
        else:
            self._put(parent, "manufactureNum", self.item.serial, _("Serial number"), 128)
        self._put_setting(parent, "manufactureYear", settings, "year", 4, is_required=False)
        self._put_modification(parent)

    def _add_standard(self, parent: Element) -> None:
        settings = self._settings
        said = self.said
        if number := said.standard_number or settings.standard_number:
            self._put(parent, "regNumber", number, _label(said, "standard_number"), 32)
            return
        own = add(parent, "primaryRec")
        self._put_setting(own, "mitypeNumber", settings, "type_number", 32)
        self._put_modification(own)
        self._put(own, "manufactureNum", self.item.serial, _("Serial number"), 128)
        self._put_setting(own, "manufactureYear", settings, "year", 4)
        add(own, "isOwner", self._is_owner())
        scheme = add(own, said.scheme)
        title = said.scheme_title or (self.laboratory.scheme_title if said.scheme == "gps" else "")
        self._put(scheme, "title", title, _label(said, "scheme_title"), 128, is_required=said.scheme != "mp")
        if said.scheme == "mp":
            return
        primary = said.primary_standard or self.laboratory.primary_standard
        self._put(scheme, "npeNumber", primary, _label(said, "primary_standard"), 32)
        self._put(scheme, "rank", said.rank or f"{settings.grade}Р", _label(said, "rank"), 32)
        if not said.rank and settings.grade == 0:
            self.warnings.append(_("its rank is written as 0Р, which we have not seen in the register."))

    def _is_owner(self) -> bool:
        if self.said.is_owner:
            return self.said.is_owner == "yes"
        is_same_name = self._settings.owner.casefold() == self.laboratory.name.casefold()
        self.warnings.append(
            _(
                "“{label}” is not stated. By the owner's name, it is written as “{answer}”.",
                label=_label(self.said, "is_owner"),
                answer=_("Yes") if is_same_name else _("No"),
            )
        )
        return is_same_name

    def _procedure(self) -> str:
        """The designation alone, where the standard's title does not fit."""
        if own := self.said.procedure_title or self._settings.procedure:
            return own
        with language("ru"):
            whole = procedure_name(self.run)
            shortened = whole.replace("ГСИ. ", "").replace(". Методика поверки", "")
            fitting = (title for title in (whole, shortened) if len(title) <= _LONGEST_TITLE)
            return next(fitting, _(self.run.method.info.standard))

    def _add_conclusion(self, record: Element) -> None:
        if self.item.verdict != "pass":
            with language("ru"):
                reasons = xml_text("; ".join(reason.removesuffix(".") for reason in reasons_of_unfitness(self.item)))
            if len(reasons) > _LONGEST_REASONS:
                reasons = reasons[: _LONGEST_REASONS - 1] + "…"
            add(record, "inapplicable/reasons", reasons)
            return
        fit = add(record, "applicable")
        if sticker := self._settings.sticker:
            add(fit, "stickerNum", sticker)
            if not re.fullmatch("[0-9]{11}", sticker):
                self.faults.append(_("“{label}” must be 11 digits", label=_("Number of the sticker")))
        add(fit, "signPass", _answer(self.said.mark_in_passport, self.rules.mark_in_passport))
        add(fit, "signMi", _answer(self.said.mark_on_instrument, bool(sticker)))

    def _add_means(self, parent: Element) -> None:
        registered = [standard for standard in means_of(self.run) if standard.registration]
        for registry in REGISTERS:
            if standards := [standard for standard in registered if standard.registry == registry]:
                self._add_standards(add(parent, registry), standards)
        if materials := self.said.materials():
            group = add(parent, "ses")
            label = _label(self.said, "reference_materials")
            for type_number, year, lot in materials:
                material = add(group, "se")
                self._put(material, "typeNum", type_number, label, 128)
                add(material, "manufactureYear", year)
                self._put(material, "manufactureNum", lot, label, 128, is_required=False)
        if reagents := [number for number in self.said.reagents.split(";") if number.strip()]:
            group = add(parent, "reagent")
            for number in reagents:
                self._put(group, "number", number, _label(self.said, "reagents"), 32)
        if self.said.other_method:
            add(parent, "oMethod", self.said.other_method)
        if not len(parent):
            self.faults.append(_("the run names no standard with a registration number"))

    def _add_standards(self, group: Element, standards: Sequence[Equipment]) -> None:
        for standard in standards:
            number_label = f"{standard.name}: {_('Registration number')}"
            if group.tag != "mis":
                self._put(group, "number", standard.registration, number_label, 32)
                continue
            instrument = add(group, "mi")
            self._put(instrument, "typeNum", standard.registration, number_label, 32)
            tag = "inventoryNum" if standard.inventory and not standard.serial else "manufactureNum"
            self._put(
                instrument, tag, standard.serial or standard.inventory, f"{standard.name}: {_('Serial number')}", 128
            )

    def _add_protocol(self, record: Element) -> None:
        own = (each for each in self.run.documents if each.kind == "protocol" and each.covers(self.item.serial))
        protocol = next((each for each in own if each.is_valid), None)
        if protocol is None:
            self.faults.append(_("its protocol must go with it, and is no longer in force"))
            return
        name = re.sub(r"[^\w-]+", "_", protocol.number)
        # Unlike elements, attributes are in the namespace only under a prefix.
        copy = {"xmlns:gost": NAMESPACE, "gost:mimetype": "application/pdf", "gost:filename": f"{name}.pdf"}
        pdf = reprint(self.lab, self.run, [protocol])
        add(add(record, "protocol", **copy), "content", base64.b64encode(pdf).decode("ascii"))


def _label(form: Form, name: str) -> str:
    return _(describe(type(form))[name].label)


def _answer(stated: str, usual: bool) -> bool:
    return stated == "yes" if stated else usual

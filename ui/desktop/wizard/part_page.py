"""The first page of a wizard: where the readings come from, the part, and its type."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from app.lab import part_types
from app.lab.benches import Bench, list_benches
from app.lab.lab import Lab
from app.running.simulation import simulation_settings
from app.runs.instruments import is_own_number, known_owners, own_columns, previous_verification
from app.runs.run import Run
from methods.frame.method import Method
from methods.frame.parts import list_serials, next_serial
from methods.frame.serials import in_brief, spell_out
from resources.errors import UserError
from resources.i18n import _
from ui.desktop.widgets.basics import Banner, Combo, attempt, card, column, scrolling
from ui.desktop.widgets.fields import Field, FieldGrid, SettingsForm
from ui.desktop.widgets.instrument_table import offer_names
from ui.desktop.wizard.instruments_card import InstrumentsCard
from ui.desktop.wizard.remembering import REMEMBERED_GROUPS, REMEMBERED_TYPES, LastSetUp
from ui.desktop.wizard.sources import HAND, SIMULATED, SOURCE_LABELS, Source

PART_GROUPS = ("part", "type", "paper")
LISTED_SERIALS = 24


class PartAndTypePage(QWidget):
    """It fills the wizard's form from the chosen type, and from the part's last verification."""

    source_changed = Signal()

    def __init__(self, lab: Lab, method: Method[Any], form: SettingsForm, last: LastSetUp) -> None:
        super().__init__()
        self._lab = lab
        self._method = method
        self._form = form
        self._types: dict[str, part_types.PartType] = {}
        self._benches: dict[Source, Bench] = {}
        self._last = last
        self._filled: dict[str, str] = {}  # what the program put in the type's fields, to tell it from what was typed
        self._carried: dict[str, Any] = {}
        self._example_set_aside = ""
        self._simulated_count = ""
        self._sources = Combo()
        self.part_type = Combo()
        self._previous = Banner("note")
        self._example = Banner("caution")
        self._listed = Banner("note")
        self._as_typed = Field(
            "serial_as_typed", _("Commas and dashes are part of the serial number"), editor=QCheckBox()
        )
        self.instruments = InstrumentsCard(lab, method)
        self._load_lists()

    def build(self) -> None:
        """Apart from the constructor, because the form asks this page for the source while it makes its fields."""
        source = Field("source", _("Readings come from"), editor=self._sources)
        choices = FieldGrid([source, Field("part_type", _("Part type"), editor=self.part_type)], 2)
        part, of_type, paper = (self._form.grid(group) for group in PART_GROUPS)
        cards: list[QWidget] = [
            card(_("What is tested"), choices, part, self._listed, self._as_typed, self._previous),
            self.instruments,
            card(_("From the type's specification"), self._example, of_type),
        ]
        if paper.fields:
            cards.append(card(_("For the certificate, if known"), paper))
        self.setLayout(column(scrolling(*cards)))
        self._recall(self._last)
        self._form.changed.connect(self._list_parts)
        self._as_typed.changed.connect(self._form.changed)
        self._sources.on_change(self._take_source)
        self.part_type.on_change(self._take_type)
        serial = self._form.fields["serial"].editor
        assert isinstance(serial, QLineEdit)
        serial.setPlaceholderText("101; 102; 7001-7004")
        serial.editingFinished.connect(lambda: attempt(self, self.look_up_previous))
        owner = self._form.fields["owner"].editor
        assert isinstance(owner, QLineEdit)
        offer_names(owner, known_owners(self._lab))

    @property
    def source(self) -> Source:
        return Source(self._sources.chosen)

    @property
    def saved_bench(self) -> Bench | None:
        return self._benches.get(self.source)

    @property
    def _type(self) -> part_types.PartType | None:
        return self._types.get(self.part_type.chosen)

    def _load_lists(self) -> None:
        # What was removed meanwhile stays on offer, so that a choice never changes by itself.
        self._catalogue = {each.name: each for each in part_types.list_types(self._lab, self._method)}
        self._types |= self._catalogue
        for name, typed in self._last.own_types.items():
            self._types.setdefault(name, part_types.PartType(name, typed))
        self._benches |= {Source.of_bench(bench.name): bench for bench in list_benches(self._lab)}
        named = {key: _("Bench “{name}”", name=bench.name) for key, bench in self._benches.items()}
        self._sources.fill({key: _(title) for key, title in SOURCE_LABELS.items()} | named, self._sources.chosen)
        self.part_type.fill({"": "—"} | {name: name for name in self._types}, self.part_type.chosen)

    def catch_up(self) -> None:
        """The user may have been away to add or change a type or a bench."""
        part_type = self._type
        bench = self.saved_bench
        self._load_lists()
        if part_type != self._type:
            self._take_type()
        if bench != self.saved_bench:
            self._take_source()

    def _recall(self, last: LastSetUp) -> None:
        self._sources.choose(last.source)
        name = next(iter(self._types), "") if last.part_type is None else last.part_type
        if name and name not in self._types:  # an example's name follows the language, and its warning must not be lost
            name = next((each.name for each in self._types.values() if each.is_example), "")
        self.part_type.choose(name)
        self._take_type()
        if not self._type:  # a catalogue type is taken as it stands today
            self._form.fill(last.typed)
            self._filled = {}
        self._take_source()

    def remembered_types(self) -> tuple[str, dict[str, dict[str, str]]]:
        """The type to begin with next time, and those that were defined in the wizard."""
        typed = self._form.typed("type")
        name = typed.get("model", "").strip()
        if not name or name in self._catalogue:
            return self.part_type.chosen, self._last.own_types
        others = [each for each in self._last.own_types.items() if each[0] != name]
        return name, dict([*others, (name, typed)][-REMEMBERED_TYPES:])

    def typed(self, *groups: str) -> dict[str, str]:
        """The form's text, with the serial numbers spelt out."""
        typed = self._form.typed(*groups)
        if "serial" in typed and not self.source.is_file and self._as_typed.typed == "no":
            typed["serial"] = spell_out(typed["serial"])
        return typed

    def listed_parts(self) -> str:
        """The parts as they were understood. InputError if they cannot make a run."""
        typed = self.typed("part")
        count = self._form.declared["count"].parse(typed["count"]) if "count" in typed else 1
        serials = list_serials(typed["serial"], count)
        return _(self._method.info.parts_listed, count=len(serials), serials=in_brief(serials, LISTED_SERIALS))

    def _list_parts(self) -> None:
        serial = "" if self.source.is_file else self._form.fields["serial"].typed
        self._as_typed.setVisible(spell_out(serial).replace(" ", "") != serial.replace(" ", "").strip(";"))
        try:
            self._listed.say(self.listed_parts() if serial.strip() else "", "note")
        except UserError as error:
            self._listed.say(str(error), "bad")
        self._warn_of_example()
        self.instruments.compare_with(self._form.typed("type"))

    def take_draft(self, former: "PartAndTypePage") -> None:
        """From the same page in another language, where the examples have other names."""
        self._sources.choose(former.source)
        examples = [name for name, each in self._catalogue.items() if each.is_example]
        theirs = [name for name, each in former._catalogue.items() if each.is_example]
        renamed = dict(zip(theirs, examples, strict=True))
        self.part_type.choose(renamed.get(former.part_type.chosen, former.part_type.chosen))
        typed = {name: field.typed for name, field in former._form.fields.items()}
        self._form.fill(typed | {"model": renamed.get(typed["model"], typed["model"])})
        self._filled = {name: self._form.fields[name].typed for name in former._untouched()}
        self._as_typed.type_in(former._as_typed.typed)
        self._carried = former._carried
        self.instruments.take_draft(former.instruments)
        self._form.refresh()
        self._simulated_count = former._simulated_count

    def take_settings_of(self, run: Run) -> None:
        """For the next part: the same type and bench, and the next serial number."""
        self._sources.choose(SIMULATED if run.is_simulated else Source.of_bench(run.bench.name))
        values = dict(run.planned) | run.planned.limits
        remembered = [name for name, each in self._form.declared.items() if each.group in REMEMBERED_GROUPS]
        self._form.fill({name: values.get(name) for name in remembered})
        serial = next_serial(run.serials[-1])
        self._as_typed.type_in("yes" if spell_out(serial) != serial else "no")
        self._form.fill({"serial": serial, "owner": run.planned.owner, "count": run.planned.part_count})

    def take_serial(self, serial: str) -> None:
        if self.source.is_simulated:
            self._sources.choose(HAND)
        self._as_typed.type_in("yes" if spell_out(serial) != serial else "no")
        self._form.fill({"serial": serial})
        self.look_up_previous()

    def look_up_previous(self) -> None:
        serial = self._form.fields["serial"].typed.strip()
        self._list_instruments()
        if serial == self._carried.get("serial"):
            return
        # What was taken over for another serial number must not stay behind.
        stale = [self._form.declared[name] for name in self._carried if name != "serial"]
        self._form.fill({each.name: each.default for each in stale if each.group != "type"})
        is_real = serial and not self.source.is_simulated
        if self.instruments.table.serials:
            previous = self._in_common(self.instruments.previous)
        else:
            previous = previous_verification(self._lab, self._method, serial) if is_real else {}
        self._carried = previous and previous | {"serial": serial}
        if previous:
            self.part_type.choose("")
            self._fill_type(previous)
        number = previous.get("previous_certificate")
        found = _("Taken from its last verification, certificate {number}.", number=number)
        self._previous.say(found if number else "")

    def _list_instruments(self) -> None:
        """Several instruments under verification get a row each."""
        serials = []
        if self._method.verification and self.source.is_real_bench:
            with suppress(UserError):  # the banner says what is wrong with the list
                serials = list_serials(self.typed("part")["serial"])
        serials = serials if len(serials) > 1 else []
        if serials != self.instruments.table.serials:
            self.instruments.list_instruments(serials)
            self._form.refresh()
            self._list_parts()

    def _in_common(self, each: list[dict[str, Any]]) -> dict[str, Any]:
        """What the form takes where they are all known. A new one among them leaves it to the technician."""
        first, *others = each
        own = own_columns(self._method)
        alike = {name for name in first if all(other.get(name) == first[name] for other in others)}
        return {name: first[name] for name in first if name in alike or name not in own} if all(each) else {}

    def is_in_the_table(self, name: str) -> bool:
        """Such a field is not offered for them all."""
        return bool(self.instruments.table.serials) and is_own_number(name)

    def require_serial(self) -> None:
        if self.source.is_real_bench and not self._form.fields["serial"].typed.strip():
            self._form.fields["serial"].setFocus()
            raise UserError(_("Give the part's serial number"))

    def _fill_type(self, values: Mapping[str, Any]) -> None:
        self._form.fill(values, "type")
        of_type = [name for name in self._form.fields if self._form.declared[name].group == "type"]
        self._filled = {name: self._form.fields[name].typed for name in of_type}

    def _untouched(self) -> list[str]:
        return [name for name, filled in self._filled.items() if self._form.fields[name].typed == filled]

    def _take_type(self) -> None:
        """With no type, the last one's ratings go, and what the technician typed stays."""
        if self._type:
            self._fill_type(self._type.settings)
        else:
            untouched = self._untouched()
            self._form.fill({name: self._form.declared[name].default for name in untouched})
            self._filled = {name: self._form.fields[name].typed for name in untouched}
        self._warn_of_example()

    def _take_source(self) -> None:
        is_untouched = len(self._untouched()) == len(self._filled)
        if self.source.is_file and (chosen := self._type) and chosen.is_example and is_untouched:
            self.part_type.choose("")  # an example's limits must not judge a real file unasked
            self._take_type()
            self._example_set_aside = chosen.name
        elif self.source.is_simulated and not self._type and is_untouched and not self._form.fields["model"].typed:
            self.part_type.choose(self._example_set_aside)
        self._suggest_count()
        self._list_instruments()
        self._form.refresh()
        self._list_parts()
        self.source_changed.emit()

    def _suggest_count(self) -> None:
        """The simulated batch's size must not stay behind for a real one."""
        if (count := self._form.fields.get("count")) is None:
            return
        if not self.source.is_simulated:
            if count.typed == self._simulated_count:
                count.type_in("1")
            self._simulated_count = ""
        elif count.typed == "1":
            self._simulated_count = str(simulation_settings(self._method, {}).part_count)
            count.type_in(self._simulated_count)

    def _warn_of_example(self) -> None:
        named = (self._type, self._types.get(self._form.fields["model"].typed))
        is_risky = any(each and each.is_example for each in named) and not self.source.is_simulated
        warning = _("These figures are an example. Replace them with your type's own before a real part is connected.")
        self._example.say(warning if is_risky else "")

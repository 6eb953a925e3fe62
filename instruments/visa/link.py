"""One conversation with one instrument: taking turns, staying in step, reconnecting, the error queue."""

import re
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from instruments.roles import InstrumentError, NoReply, Overload
from instruments.visa.port import LinkDown, Port
from instruments.visa.replies import ANY_NUMBER, FULL_NUMBER, OVERLOAD_MARK, Witness
from instruments.visa.traffic import visible
from resources.i18n import _
from resources.numbers import OVERLOAD

T = TypeVar("T")

_STEP_TRIES = 3
_SAFE_TRIES = 4
_MOST_ASKS = 8
_MOST_ERRORS = 20
_MOST_LATE_MARKERS = 16  # older ones count as lost, or a long outage would take as long to recover from
# An instrument left alone for this long may have been restarted or set by hand, so it is configured again.
_FORGET_AFTER_S = 5.0
# The words count as well: `-410,"Query INTERRUPTED"` can lose its head down to `0,"Query INTERRUPTED"`.
_ERROR_ENTRY = r'(?i)(?P<none>[+-]?0(?:, ?"?no errors?"?)?)|[+-]?[1-9]\d*,[ -~]+'


class Garbled(InstrumentError):
    """A reply came, but not in the form that the question calls for."""


_TRANSIENT = (NoReply, Garbled, LinkDown)


@dataclass(frozen=True)
class Dialect:
    """How a model is greeted and recognised. The marker is a harmless query whose answer no other query gives."""

    model: str = ""  # a pattern that the marker's answer must contain
    marker: str = "*IDN?"  # empty for an instrument that only talks and never listens
    marker_reply: str = r"^(?![-+.]|\d+\.)(?=.*[A-Za-z]{2})[ -~]+$"
    identifies: bool = True  # the marker's answer is the instrument's name and never changes
    remote: tuple[str, ...] = ()
    local: tuple[str, ...] = ()
    serial_only: bool = False  # `remote` and `local` are errors on any other interface
    error_query: str = ""
    acknowledges: bool = False  # commands are answered too
    marker_is_reading: bool = False  # it has no other query, so a marker's answer cannot be told from a reading
    clear_wait_s: float = 0.0  # after a device clear
    stops_at_lf: bool = False  # on GPIB it may not raise EOI
    line_ends: bytes = b"\r\n"


class Link:
    """Drivers do their work inside `run`, and there call `send`, `ask`, `measure` and `configure`."""

    def __init__(self, port: Port, dialect: Dialect, interrupt: Callable[[], None]) -> None:
        self.port = port
        self.dialect = dialect
        self.name = port.name
        self.identity = ""
        self.lock = threading.RLock()
        self.witness = Witness()
        self.farewell: tuple[str, ...] = ()  # undoes what a driver has switched on
        self.interrupt = interrupt
        self._closed = False
        self._in_step = False
        self._heard = False
        self._configuration: Sequence[str] | None = None
        self._markers_unanswered = 0
        self._markers_needed = 1
        self._is_known: dict[str, bool] = {}  # whether this unit answers a query that not every unit has

    def connect(self) -> None:
        self.run(lambda: None)

    def run(self, operation: Callable[[], T], *, retry: bool = True) -> T:
        """Do something that may be repeated, with the link in step and no other thread on it."""
        with self.lock:
            self._prepare()
            try:
                return operation()
            except _TRANSIENT:
                self._in_step = False
                if not retry:
                    raise
            self._prepare()
            try:
                return operation()
            except _TRANSIENT:
                self._in_step = False
                raise

    def secure(self, commands: Sequence[str], confirmed: Callable[[], bool]) -> None:
        """Send the commands before anything else, since a link that cannot be heard may still be obeyed."""
        cause = ""
        last_error: InstrumentError | None = None
        with self.lock:
            self._configuration = None
            for attempt in range(_SAFE_TRIES):
                try:
                    self.open_port()
                    if not self._in_step:
                        self._greet()
                    self.send(*commands)
                    if self.dialect.acknowledges or not self._in_step:
                        self._get_in_step()
                    if confirmed():
                        return
                    cause = _("It reads back as still on.")
                    last_error = None
                except InstrumentError as error:
                    cause = str(error)
                    last_error = error
                    self._in_step = False
                    if attempt:
                        self.port.close()
        raise InstrumentError(
            _("{name}: the safe state is NOT confirmed. Switch it off by hand. {cause}", name=self.name, cause=cause)
        ) from last_error

    def close(self) -> None:
        with self.lock:
            with suppress(InstrumentError):
                if self.port.is_open:
                    self.send(*self.farewell, *self._for_this_port(self.dialect.local))
                    self.port.release_panel()
                    # A socket closed with unread bytes is reset, and may lose what was just sent.
                    self.port.drain()
            self.port.close()
            self._closed = True

    def open_port(self) -> None:
        if self._closed:
            raise InstrumentError(_("{name} has been disconnected", name=self.name))
        if not self.port.is_open:
            self._in_step = False
            self.port.open()

    def wait(self, seconds: float) -> None:
        until_s = time.monotonic() + seconds
        self.interrupt()
        while (rest_s := until_s - time.monotonic()) > 0:
            time.sleep(min(rest_s, 0.05))
            self.interrupt()

    def send(self, *commands: str) -> None:
        for command in commands:
            # Older markers may still be answered. Only one answer more than those proves that this command is past.
            self._markers_needed = self._markers_unanswered + 1
            self.port.write(command)

    def ask(self, query: str, form: str) -> re.Match[str]:
        """The reply, if the whole of it has the form."""
        if self._has_stray_input():
            raise Garbled(_("{name} sent something that was not asked for", name=self.name))
        # Out of step until proved otherwise, however this call ends.
        self._in_step = False
        self.send(query)
        deadline_s = self.deadline_s()
        while (line := self.port.read_line(deadline_s)) is not None and self._is_late_marker(line):
            self._count_marker()
        if line is None:
            raise self.silence(query)
        self._heard = True
        reply = line.strip(" ")
        if OVERLOAD_MARK.match(reply):
            raise self.overload(reply)
        if not (match := re.fullmatch(form, reply, re.ASCII)):
            raise self._garbled(query, reply)
        self._in_step = True
        self._markers_unanswered = 0
        return match

    def ask_if_known(self, query: str, form: str, *, otherwise: Sequence[str] = ()) -> re.Match[str] | None:
        """None if this unit seems to lack the query. The commands `otherwise` then make that setting safe unseen."""
        match = None if self._is_known.get(query) is False else self._try_query(query, form)
        if match is None:
            self.send(*otherwise)
        return match

    def forget_silence(self, query: str) -> None:
        if self._is_known.get(query) is False:
            del self._is_known[query]

    def _try_query(self, query: str, form: str) -> re.Match[str] | None:
        """One reply may be lost, so it takes two silences on a live link."""
        for _ask in range(2):
            try:
                match = self.ask(query, form)
            except NoReply:
                if query in self._is_known:
                    raise
                self.interrupt()
                self._prepare()
            else:
                self._is_known[query] = True
                return match
        self._is_known[query] = False
        self.port.note(_("“{query}” is not answered, so that setting goes unchecked", query=query))
        return None

    def vouched(
        self, query: str, form: str, subject: Hashable = None, *, framed: bool = False, out_of_range: str = ""
    ) -> re.Match[str]:
        """A reply whose group `number` is known to be whole. The query may be repeated to find that out."""
        texts: list[str] = []
        while True:
            match = self.ask(query, f"{form}|{out_of_range}" if out_of_range else form)
            if match["number"] is None or abs(float(match["number"])) >= OVERLOAD:
                raise self.overload(match.string)
            texts.append(match["number"])
            if self.witness.believes((query, subject), texts, framed=framed):
                return match
            if len(texts) == _MOST_ASKS:
                raise self._garbled(query, match.string)

    def measure(self, query: str, form: str = ANY_NUMBER, subject: Hashable = None) -> float:
        return float(self.vouched(query, form, subject, framed=form.startswith(FULL_NUMBER))["number"])

    def is_on(self, query: str) -> bool:
        # Neither `+1` nor `ON` can be cut down to a reply that means off.
        return self.ask(query, r"\+?[01]|ON|OFF")[0] in {"1", "+1", "ON"}

    def configure(self, commands: Sequence[str]) -> bool:
        """Send the commands unless they are still in force, and tell whether they were sent."""
        if commands == self._configuration:
            return False
        self._configuration = None
        if self.dialect.error_query:
            self.send("*CLS")
        self.send(*commands)
        self.check_errors()
        self._configuration = commands
        return True

    def forget_configuration(self) -> None:
        self._configuration = None

    def check_errors(self) -> None:
        errors: list[str] = []
        while self.dialect.error_query and len(errors) < _MOST_ERRORS:
            match = self.ask(self.dialect.error_query, _ERROR_ENTRY)
            if match["none"]:
                break
            errors.append(match.string)
        if errors:
            self._configuration = None
            raise self.refusal("; ".join(dict.fromkeys(errors)))

    def confirm_delivery(self) -> None:
        """For commands that cannot be read back: an answer to a later marker shows that they arrived."""
        self._in_step = False
        self._await_markers()
        self._in_step = True
        self._markers_unanswered = 0

    def deadline_s(self) -> float:
        return time.monotonic() + self.port.wiring.timeout_s

    def overload(self, raw: str) -> Overload:
        return Overload(_("{name} is out of range: it answered “{raw}”", name=self.name, raw=visible(raw)), raw)

    def refusal(self, report: str) -> InstrumentError:
        return InstrumentError(_("{name} did not do as asked. It reports: {report}", name=self.name, report=report))

    def wrong_panel(self, remedy: str) -> InstrumentError:
        return InstrumentError(_("{name}: a setting on its panel is wrong. {remedy}", name=self.name, remedy=remedy))

    def silence(self, query: str) -> NoReply:
        return NoReply(
            _(
                "{name} did not answer “{query}” in {seconds} s. Check the cable, the power and the port settings.",
                name=self.name,
                query=query,
                seconds=self.port.wiring.timeout_s,
            )
        )

    def _garbled(self, query: str, reply: str) -> Garbled:
        return Garbled(
            _(
                "{name} answered “{query}” with “{reply}”, which cannot be trusted",
                name=self.name,
                query=query,
                reply=visible(reply[:100]),
            )
        )

    def _prepare(self) -> None:
        if time.monotonic() - self.port.quiet_since_s > _FORGET_AFTER_S:
            self._configuration = None
        with suppress(LinkDown):
            if self._in_step and self.port.is_open:
                self._heard = True
                if not self._has_stray_input():
                    return
        for tries_left in reversed(range(_STEP_TRIES)):
            try:
                self.open_port()
                self._greet()
                self._get_in_step()
                return
            except _TRANSIENT:
                # A slow instrument gets a second chance on this connection; a dead connection can look the same.
                if tries_left <= 1:
                    self.port.close()
                if not tries_left:
                    raise
            self.interrupt()

    def _has_stray_input(self) -> bool:
        heard = self._heard
        self._heard = False
        if heard and self.port.drain():
            self._in_step = False
        return not self._in_step

    def _for_this_port(self, commands: tuple[str, ...]) -> tuple[str, ...]:
        return commands if self.port.is_serial or not self.dialect.serial_only else ()

    def _greet(self) -> None:
        self.port.clear_device()
        if not self.port.is_stream:
            time.sleep(self.dialect.clear_wait_s)
        for command in self._for_this_port(self.dialect.remote):
            self.port.write(command)

    def _get_in_step(self) -> None:
        self._in_step = self._heard = False
        # Whatever upset the link may have been a restart.
        self._configuration = None
        if self.dialect.identifies and not self.identity:
            self._identify()
        else:
            self._await_markers()
        self._in_step = True

    def _identify(self) -> None:
        """The same answer twice: the first may be cut, or glued to what an earlier program left behind."""
        previous = ""
        for _ask in range(_MOST_ASKS):
            if (answer := self._exchange_marker().strip()) == previous:
                break
            previous = answer
        else:
            raise self._garbled(self.dialect.marker, answer)
        if not re.search(self.dialect.model, answer, re.IGNORECASE):
            raise InstrumentError(
                _("{name} is another instrument: it calls itself “{identity}”", name=self.name, identity=answer)
            )
        self.identity = answer

    def _await_markers(self) -> None:
        self._exchange_marker()
        while self._markers_needed:
            self._exchange_marker()

    def _exchange_marker(self) -> str:
        self._markers_unanswered = min(self._markers_unanswered + 1, _MOST_LATE_MARKERS)
        self.port.write(self.dialect.marker)
        deadline_s = self.deadline_s()
        last = None
        while (line := self.port.read_line(deadline_s)) is not None:
            if self._is_marker(line):
                self._count_marker()
                return line
            last = line
        raise self.silence(self.dialect.marker) if last is None else self._garbled(self.dialect.marker, last)

    def _is_late_marker(self, line: str) -> bool:
        return not self.dialect.marker_is_reading and self._is_marker(line)

    def _is_marker(self, line: str) -> bool:
        if self.identity:
            return line.rstrip(" ").endswith(self.identity)
        return bool(re.search(self.dialect.marker_reply, line))

    def _count_marker(self) -> None:
        self._markers_unanswered = max(self._markers_unanswered - 1, 0)
        self._markers_needed = max(self._markers_needed - 1, 0)

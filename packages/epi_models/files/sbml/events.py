"""Events that set parameters at known times, as switches on time.

An event fires when its trigger turns from false to true, and acts after its delay (SBML Level 3 Version 2, on events).
Here a trigger is one window of time, so an event fires at most once. At any time a quantity then has the value that
the last event to act gave it. Times may be formulas in the parameters, so which event is last is part of the switch.
"""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.logic.boolalg import Boolean

from ...model.errors import ModelError, located, unknown, way_out
from ...model.operations import as_condition, condition, switch, written_out
from ...model.values import evaluated
from .mathml import TIME, libsbml, to_sympy
from .quantities import Quantities
from .references import check_once

MAX_EVENTS = 100  # each pair is compared
_MAX_HISTORIES = 500  # events that build on one another's values, at times that are parameters, can come in any order


@dataclass(frozen=True)
class Moment:
    """A time, or with `after` the instant just past it, at which a trigger such as time > 5 turns true."""

    time: sp.Expr
    after: bool = False


@dataclass(frozen=True, eq=False)
class Event:
    name: str
    happens: Boolean  #: whether it ever acts
    acts: Moment
    reads: Moment  #: when its values are worked out: as it fires, or as it acts
    reads_first: bool  #: whether that is as it fires, before any event that fires with it has acted
    delayed: bool
    priority: sp.Expr | None
    assignments: dict[sp.Symbol, sp.Expr]


@contextlib.contextmanager
def _refusing(names: str) -> Iterator[None]:
    """Name the events in any ModelError raised inside, and the way out."""
    try:
        yield
    except ModelError as error:
        fix = f"pass {way_out('ignore_events=True', '--ignore-events')} to take the model as it starts"
        raise ModelError(f"it has events ({names}) that cannot be read: {error}; {fix}") from None


def switched_by(events: Sequence[libsbml.Event]) -> list[str]:
    """The ids that these events set."""
    return list(dict.fromkeys(each.getVariable() for event in events for each in event.getListOfEventAssignments()))


def check_targets(source: libsbml.Model, events: Sequence[libsbml.Event]) -> None:
    """Raise a ModelError for an event that sets anything but a parameter, or a species that acts as one."""
    if len(events) > MAX_EVENTS:
        with _refusing(f"{len(events)} of them"):
            raise ModelError(f"the limit is {MAX_EVENTS}")
    for index, event in enumerate(events):
        with _refusing(_name(event, index)):
            targets = [assignment.getVariable() for assignment in event.getListOfEventAssignments()]
            check_once(targets, "it gives two values to")
            for name in targets:
                _check_target(source, name)


def _check_target(source: libsbml.Model, name: str) -> None:
    species, rule = source.getSpecies(name), source.getRuleByVariable(name)
    if rule and not rule.isRate():
        raise ModelError(f"it sets {name}, which a rule sets too")
    if rule or species and not (species.getBoundaryCondition() or species.getConstant()):
        raise ModelError(f"it sets the state {name}, and only parameters may be set")
    if source.getCompartment(name) or source.getSpeciesReference(name):
        raise ModelError(f"it sets the size or stoichiometry {name}, and only parameters may be set")
    if not species and not source.getParameter(name):
        raise ModelError(f"it sets an {unknown('id', name, [each.getId() for each in source.getListOfParameters()])}")


def _name(event: libsbml.Event, index: int) -> str:
    return event.getId() or f"event{index + 1}"


def schedules(events: Sequence[libsbml.Event], quantities: Quantities) -> dict[sp.Symbol, sp.Expr]:
    """Each quantity that these events set, as a formula in time and the parameters."""
    first = {sp.Symbol(name): quantities.before_events(name) for name in switched_by(events)}
    read = []
    for index, event in enumerate(events):
        with _refusing(_name(event, index)):
            read.append(_read_event(event, _name(event, index), quantities))
    timeline = _Timeline(read, first, quantities)
    with _refusing(", ".join(event.name for event in read[:5])):
        return {quantity: timeline.course(quantity) for quantity in first}


def _read_event(event: libsbml.Event, name: str, quantities: Quantities) -> Event:
    if not event.isSetTrigger():
        raise ModelError("it has no trigger")
    window = _read_window(event.getTrigger(), quantities)
    fires, happens = window.firing(event.getTrigger().getInitialValue(), quantities)
    delay = _constant_at(event.getDelay(), fires, quantities) if event.isSetDelay() else sp.S.Zero
    if evaluated(delay, quantities.values).is_negative:
        raise ModelError("its delay is negative")
    acts = Moment(fires.time + delay, fires.after)
    if not event.getTrigger().getPersistent():
        happens = sp.And(happens, window.is_open_at(acts, quantities))
    reads_first = event.getUseValuesFromTriggerTime()
    return Event(
        name,
        happens,
        acts,
        reads=fires if reads_first else acts,
        reads_first=reads_first,
        delayed=delay != 0,
        priority=_constant_at(event.getPriority(), acts, quantities) if event.isSetPriority() else None,
        assignments=_read_assignments(event, name, quantities),
    )


def _constant_at(part: libsbml.Delay | libsbml.Priority, moment: Moment, quantities: Quantities) -> sp.Expr:
    value = written_out(quantities.formula(part.getMath()), {TIME: moment.time})
    if quantities.varies(value):
        raise ModelError(f"its {part.getElementName()} depends on a state, or on what an event sets")
    return value


def _read_assignments(event: libsbml.Event, name: str, quantities: Quantities) -> dict[sp.Symbol, sp.Expr]:
    """The new values. Each plain number becomes a parameter, so that it can be set and swept like any other."""
    assignments = {}
    for assignment in event.getListOfEventAssignments():
        target = assignment.getVariable()
        with located(target):
            value = quantities.formula(assignment.getMath())
            if states := sorted(symbol.name for symbol in value.free_symbols if symbol.name in quantities.states):
                raise ModelError(f"its new value depends on the state {states[0]}")
            item = quantities.items[target]
            if isinstance(item, libsbml.Species) and quantities.varies(quantities.size(item)):
                raise ModelError("its compartment changes size")
        named = quantities.new_parameter(f"{name}_{target}", value) if value.is_number else value
        assignments[sp.Symbol(target)] = named
    return assignments


def _precedes(first: Moment, second: Moment, quantities: Quantities, or_same: bool = False) -> Boolean:
    """The condition that one moment comes before another. It is settled here if the parameters cannot change it."""
    tie = first.after < second.after or or_same and first.after == second.after
    relation, gap = sp.Le if tie else sp.Lt, sp.expand(second.time - first.time)
    # A parameter that the file does not make negative cannot be set negative.
    signs = {p: sp.Dummy(nonnegative=True) for p in gap.free_symbols if not quantities.values[p].is_negative}
    settled = condition(relation, sp.S.Zero, gap.xreplace(signs))
    return settled if settled in (sp.true, sp.false) else condition(relation, first.time, second.time)


_START = Moment(sp.S.Zero)


@dataclass(frozen=True)
class _Window:
    """When a trigger is true: if `provided` holds, from the moment that it opens until one of those that close it."""

    provided: Boolean
    opens: Moment | None
    closes: list[Moment]

    def is_open_at(self, moment: Moment, quantities: Quantities) -> Boolean:
        """Given that it has opened by then."""
        return sp.And(*(_precedes(moment, end, quantities) for end in self.closes))

    def firing(self, true_before_start: bool, quantities: Quantities) -> tuple[Moment, Boolean]:
        """When the trigger turns true, and the condition that it does. One that starts true may count as turning."""
        opens = self.opens or _START
        later = _precedes(_START, opens, quantities)
        if true_before_start:
            return opens, sp.And(self.provided, later, self.is_open_at(opens, quantities))
        if _precedes(opens, _START, quantities) is not sp.false:
            opens = Moment(sp.Max(opens.time, 0), opens.after and later is not sp.false)
        return opens, sp.And(self.provided, self.is_open_at(opens, quantities))


def _read_window(trigger: libsbml.Trigger, quantities: Quantities) -> _Window:
    condition = as_condition(to_sympy(trigger.getMath(), quantities.resolve)).to_nnf(simplify=False)
    if moving := sorted(s.name for s in condition.free_symbols if s != TIME and quantities.varies(s)):
        raise ModelError(f"its trigger depends on {moving[0]}, so its time is not known in advance")
    provided: list[Boolean] = []
    opens: list[Moment] = []
    closes: list[Moment] = []
    for part in sp.And.make_args(condition):
        if not part.has(TIME):
            provided.append(part)
        else:
            moment, rising = _crossing(part, quantities)
            (opens if rising else closes).append(moment)
    if len(opens) > 1:
        raise ModelError("its trigger gives more than one time to start from")
    return _Window(sp.And(*provided), opens[0] if opens else None, closes)


def _crossing(test: Boolean, quantities: Quantities) -> tuple[Moment, bool]:
    """The moment at which a comparison with time changes, and whether it turns true there."""
    if isinstance(test, sp.Gt | sp.Ge | sp.Lt | sp.Le):
        offset, timed = sp.expand(test.gts - test.lts).as_independent(TIME, as_Add=True)
        slope = sp.expand(timed / TIME)
        steady = not slope.has(TIME) and not slope.is_Add  # a difference could change its sign with the parameters
        if steady and (speed := evaluated(slope, quantities.values)).is_nonzero:
            rising, strict = bool(speed > 0), isinstance(test, sp.Gt | sp.Lt)
            return Moment(-offset / slope, after=strict == rising), rising
    raise ModelError("its trigger is not of the form time >= T, time > T, or a window T1 <= time < T2")


class _Timeline:
    """The events in the order in which they act at the file's values, and what they make of each quantity."""

    def __init__(self, events: list[Event], first: dict[sp.Symbol, sp.Expr], quantities: Quantities) -> None:
        self.first, self.quantities = first, quantities
        self.events = sorted((event for event in events if event.happens is not sp.false), key=self._rank)
        self._given: dict[tuple[Event, sp.Symbol, frozenset[Event]], sp.Expr] = {}
        for earlier, later in itertools.combinations(self.events, 2):
            with _refusing(f"{earlier.name}, {later.name}"):
                self._check_order(earlier, later)

    def _at_values(self, formula: sp.Basic) -> sp.Basic:
        return evaluated(formula, self.quantities.values)

    def _rank(self, event: Event) -> tuple[float, bool, float]:
        time, priority = (self._at_values(part or sp.S.Zero) for part in (event.acts.time, event.priority))
        return float(time) if time.is_number else 0, event.acts.after, -float(priority) if priority.is_number else 0

    def _check_order(self, one: Event, other: Event) -> None:
        """SBML leaves open the order of events that act together, unless their priorities differ."""
        if self._at_values(sp.And(one.happens, other.happens)) is sp.false:
            return
        for setter, reader in ((one, other), (other, one)):
            clash = [
                quantity
                for quantity, value in setter.assignments.items()
                if self._together(setter.acts, reader.acts)
                and self._at_values(reader.assignments.get(quantity, value) - value) != 0
                or self._together(setter.acts, reader.reads)
                and any(formula.has(quantity) for formula in reader.assignments.values())
                and not (reader.reads_first and not setter.delayed and setter.acts.after == reader.reads.after)
            ]
            if clash and not self._ranked(setter, reader):
                raise ModelError(f"they set or use {clash[0]} at the same time, and no priorities settle their order")

    def _together(self, one: Moment, other: Moment) -> bool:
        return self._at_values(one.time - other.time) == 0

    def _ranked(self, one: Event, other: Event) -> bool:
        if one.priority is None or other.priority is None or one.acts.after != other.acts.after:
            return False
        return self._together(one.acts, other.acts) and self._at_values(one.priority - other.priority) != 0

    def _acts_before(self, one: Event, other: Event) -> Boolean:
        """At the same moment the higher priority acts first. Otherwise they keep their order in `events`."""
        wins_tie: Boolean = sp.true if self.events.index(one) < self.events.index(other) else sp.false
        if one.priority is not None and other.priority is not None:
            wins_tie = condition(sp.Ge if wins_tie else sp.Gt, one.priority, other.priority)
        sooner, no_later = (_precedes(one.acts, other.acts, self.quantities, tie) for tie in (False, True))
        return no_later if wins_tie is sp.true else sp.Or(sooner, sp.And(no_later, wins_tie))

    def course(self, quantity: sp.Symbol) -> sp.Expr:
        """A quantity's value at any time."""
        acted = {
            event: condition(sp.Gt if event.acts.after else sp.Ge, TIME, event.acts.time)
            for event in self.events
            if quantity in event.assignments
        }
        return self._last_value(quantity, acted, frozenset())

    def _last_value(self, quantity: sp.Symbol, acted: dict[Event, Boolean], pending: frozenset[Event]) -> sp.Expr:
        """The value from the last of these events to have acted. Those `pending` are known to come later still."""
        done = {event: test for event in acted if (test := sp.And(event.happens, acted[event])) is not sp.false}
        branches: list[tuple[sp.Expr, Boolean]] = []
        order = list(done)
        for event in reversed(order):
            # Only the events that come first at the file's values need a test: the others have had their turn.
            rivals = order[: order.index(event)]
            is_last = sp.And(*(sp.Or(sp.Not(done[rival]), self._acts_before(rival, event)) for rival in rivals))
            branches.append((self._value_given(event, quantity, pending), sp.And(done[event], is_last)))
            if branches[-1][1] is sp.true:
                break
        return switch(branches, self.first[quantity])

    def _value_given(self, event: Event, quantity: sp.Symbol, pending: frozenset[Event]) -> sp.Expr:
        """The value that an event gives a quantity, with what it uses as that stands when it is read."""
        formula = event.assignments[quantity]
        used = [other for other in self.first if formula.has(other)]
        if not used:
            return written_out(formula, {TIME: event.reads.time})
        seen = {other: self._is_seen(other, event) for other in self.events if other is not event}
        pending = frozenset(other for other in pending if seen[other] is not sp.false)
        if (event, quantity, pending) not in self._given:
            if len(self._given) > _MAX_HISTORIES:
                raise ModelError("too many of them build on one another's values")
            meanings = {TIME: event.reads.time}
            for name in used:
                acted = {other: seen[other] for other in seen if name in other.assignments and other not in pending}
                meanings[name] = self._last_value(name, acted, pending | {event})
            self._given[event, quantity, pending] = written_out(formula, meanings)
        return self._given[event, quantity, pending]

    def _is_seen(self, other: Event, reader: Event) -> Boolean:
        """The condition that `other` has acted by the time that `reader` works out its values."""
        if reader.reads_first:
            return _precedes(other.acts, reader.reads, self.quantities)
        return self._acts_before(other, reader)

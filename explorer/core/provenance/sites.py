"""The sites of every version's strings, followed from their references through the edits."""

from collections.abc import Iterable
from typing import Protocol

from explorer.core import edits
from explorer.core.columns import Columns
from explorer.core.edit_facts import footprint
from explorer.core.edits import Delete, Edit, Group, Insert, Replace
from explorer.core.provenance.pieces import pieces_of
from explorer.core.provenance.site_draft import SiteDraft
from explorer.core.provenance.site_map import ReferenceString, SiteMap, SiteRun
from explorer.core.strings import Forest
from explorer.core.support.progress import report
from explorer.core.working_copy import Numbered

_MOST_KEPT = 150_000  # runs and entries; more would make a garbage collection stall the window
_WEIGHT_OF_A_MAP = 40  # its own lists cost a collection as much as so many runs
_StringKey = tuple[int, str]
_Drafts = dict[str, SiteDraft | None]  # None for text that this very version created


class _Recorded(Protocol):
    _columns: Columns
    _forest: Forest


class Sites:
    """Answers for a growing history, on any thread. It does not keep the `History` alive.

    A version is given as a `Version` or by its id.
    """

    def __init__(self, history: _Recorded) -> None:
        self._columns, self._forest = history._columns, history._forest
        self._kept: dict[str, dict[int, SiteMap]] = {}
        self._weight = 0
        self._founders: dict[int, Edit] = {}  # versions that only create, perhaps many strings
        # The newest version can be amended, so its maps are kept apart, with their edit.
        self._newest: tuple[int, Edit | None, dict[str, SiteMap]] = (0, None, {})

    def of(self, version: int | Numbered, name: str) -> SiteMap:
        number = version if isinstance(version, int) else version.id
        kept = self._kept.get(name)
        if kept and (found := kept.get(number)):
            return found
        roots = self._columns.roots
        if not 0 <= number < len(roots) or name not in roots[number]:
            raise KeyError(f"version {number} has no string {name!r}")
        if number < len(roots) - 1:
            step = self._columns.edit[number]
            if type(step) is Replace and type(step.text) is str and kept:  # most are substitutions
                found = kept.get(self._columns.parent[number])
                if found and len(step.text) == step.stop - step.start:
                    self._keep(name, number, found, number + 1, is_new=False)
                    return found
            return self._work_out((number, name), number + 1)
        edit, newest = self._columns.edit[number], self._newest
        if newest[0] != number or newest[1] is not edit:
            newest = self._newest = (number, edit, {})
        if name not in newest[2]:
            newest[2][name] = self._work_out((number, name), number)
        return newest[2][name]

    def matching(
        self,
        a: int | Numbered,
        name: str,
        position: int,
        b: int | Numbered,
        b_name: str | None = None,
    ) -> int:
        """The same place in `b`, as `SiteMap.matching` finds it."""
        return self.of(a, name).matching(position, self.of(b, name if b_name is None else b_name))

    def _work_out(self, goal: _StringKey, settled: int) -> SiteMap:
        """Without recursion, since histories are deep. Versions below `settled` are kept."""
        if self._weight > _MOST_KEPT:
            self._kept, self._weight = {}, 0
        done: dict[_StringKey, SiteMap] = {}
        pending, rounds = [goal], 0
        while pending:
            if (rounds := rounds + 1) % 64 == 0:
                report("Following the sites", 0, 0)
            if (key := pending[-1]) in done:
                pending.pop()
                continue
            missing = self._advance(key, done, settled)
            pending += missing
        return done[goal]

    def _advance(
        self, key: _StringKey, done: dict[_StringKey, SiteMap], settled: int
    ) -> list[_StringKey]:
        """Put a string's map in `done`, or say which others are needed first."""
        (number, name), parents = key, self._columns.parent
        kept = self._kept.setdefault(name, {})
        chain: list[tuple[int, list[Edit]]] = []  # plain edits of this string alone, newest first
        while not (found := kept.get(number) or done.get((number, name))):
            steps, needs = self._plan(number, name)
            if needs is not None:
                for other, there in needs:
                    if known := self._kept.get(there, {}).get(other):
                        done[other, there] = known
                if missing := [need for need in needs if need not in done]:
                    return missing
                found = done[number, name] = self._after(number, name, steps, done)
                self._keep(name, number, found, settled)
                break
            chain.append((number, steps))
            number = parents[number]
            if len(chain) % 256 == 0:
                report("Following the sites", key[0] - number, key[0])
        done[key] = self._along(name, found, chain, settled) if chain else found
        return []

    def _along(
        self, name: str, found: SiteMap, chain: list[tuple[int, list[Edit]]], settled: int
    ) -> SiteMap:
        """Maps on the way are kept only as often as the work since the last one pays for."""
        draft, changed, work = None, False, 0
        for left in range(len(chain) - 1, -1, -1):
            number, steps = chain[left]
            if left % 256 == 255:
                report("Following the sites", len(chain) - left, len(chain))
            work += 1 + len(steps)
            if steps and not found.reference_length:
                found = self._founded(number, name)
            elif steps:
                draft, changed = draft or SiteDraft(found, self._read), True
                for index, step in enumerate(steps):
                    if index % 256 == 255:
                        report("Following the sites", index, len(steps))
                    _write(draft, step, (number, index))
            if left < 2 or work > 8 + len((draft or found).parts):
                if draft and changed:
                    found = draft.frozen()
                self._keep(name, number, found, settled, changed)
                changed, work = False, 0
        return found

    def _keep(
        self, name: str, number: int, found: SiteMap, settled: int, is_new: bool = True
    ) -> None:
        if number < settled:
            self._kept.setdefault(name, {})[number] = found
            self._weight += _WEIGHT_OF_A_MAP + len(found.parts) if is_new else 1

    def _plan(self, number: int, name: str) -> tuple[list[Edit], list[_StringKey] | None]:
        """The steps that move a string's sites, and the strings that they start from.

        That is None for plain edits, which start from the same string of the parent.
        """
        edit, parent = self._columns.edit[number], self._columns.parent[number]
        if self._founders.get(number) is edit and name not in self._columns.roots[parent]:
            return [], []
        assert edit is not None  # version 0 has no strings
        every = edit.edits if type(edit) is Group else (edit,)
        steps: list[Edit] = []
        lent: list[_StringKey] = []
        wanted, plain, founds = {name}, True, True
        for step in reversed(every):
            if type(step) is Replace and type(step.text) is str:
                if len(step.text) != step.stop - step.start and step.name in wanted:
                    steps.append(step)
            elif type(step) is Delete or (type(step) is Insert and type(step.text) is str):
                if step.name in wanted:
                    steps.append(step)
            else:
                each = footprint(step)
                founds = founds and not each.reads and not each.borrows
                if wanted.isdisjoint(each.writes):
                    continue
                steps.append(step)
                plain, wanted = False, wanted.difference(each.writes).union(each.reads)
                if (source := each.borrows) and isinstance(source.version, int):
                    lent.append((source.version, source.name))
                elif source:
                    wanted.add(source.name)
        steps.reverse()
        if plain:
            return steps, None
        if founds:
            self._founders[number] = edit
        return steps, [*((parent, each) for each in wanted), *lent]

    def _after(
        self, number: int, name: str, steps: Iterable[Edit], done: dict[_StringKey, SiteMap]
    ) -> SiteMap:
        parent = self._columns.parent[number]
        drafts: _Drafts = {}

        def draft_of(there: str, version: object = None) -> SiteDraft | None:
            if version is None and there in drafts:
                return drafts[there]
            source = done[version if isinstance(version, int) else parent, there]
            return SiteDraft(source, self._read) if source.reference_length else None

        for index, step in enumerate(steps):
            if index % 256 == 255:
                report("Following the sites", 0, 0)
            each = footprint(step)
            own = draft_of(each.reads[0]) if each.reads else None
            source = each.borrows
            lender = draft_of(source.name, source.version) if source else None
            if own is None:
                drafts.update(dict.fromkeys(each.writes))
                if source and lender and not each.reads:
                    stop = lender.length if source.stop is None else source.stop
                    drafts[each.subject] = self._part(lender, source.start, stop)
            elif source:
                if isinstance(step, edits.Concat):
                    own, place = self._part(own, 0, own.length), (own.length, own.length)
                else:
                    place = each.place or (0, 0)
                if lender is None:
                    length = self._lent_length(number, step)
                    own.write(*place, length, "", (number, index))
                else:
                    stop = lender.length if source.stop is None else source.stop
                    is_copy = source.version is None and source.name == each.subject
                    if lender.reference == own.reference and not is_copy:
                        own.put(*place, lender.between(source.start, stop))
                    else:
                        own.write(*place, stop - source.start, "", (number, index))
                drafts[each.writes[0]] = own
            else:
                drafts[each.subject] = own
                drafts.update(self._rearranged(own, step, (number, index)))
        made = drafts.get(name)
        return made.frozen() if made else self._founded(number, name)

    def _lent_length(self, number: int, step: Edit) -> int:
        """Of what a step borrows from text that has no sites yet."""
        each = footprint(step)
        made = next(made for other, made in pieces_of(self._columns, number) if other is step)
        return made[each.writes[0]][1].length

    def _rearranged(self, own: SiteDraft, step: Edit, insertion: object) -> _Drafts:
        """Apply a step that borrows nothing, and return the other strings that it makes."""
        match step:
            case edits.Rename(_, into):
                return {into: own}
            case edits.Split(_, start, into) | edits.Extract(_, start, _, into):
                stop = step.stop if isinstance(step, edits.Extract) else own.length
                piece = self._part(own, start, stop)
                own.put(start, stop, [])
                return {into: piece}
            case edits.Move(_, start, stop, to):
                moved: list[SiteRun] = own.between(start, stop)
                own.put(start, stop, [])
                own.put(to, to, moved)
            case edits.Repeat(_, times):
                own.write(0, own.length, own.length * times, "", insertion)
            case Insert() | Delete() | Replace():
                _write(own, step, insertion)
        return {}

    def _part(self, whole: SiteDraft, start: int, stop: int) -> SiteDraft:
        parts = tuple(whole.between(start, stop))
        return SiteDraft(SiteMap(whole.reference, whole.reference_length, parts), self._read)

    def _founded(self, number: int, name: str) -> SiteMap:
        """A string that is its own reference: it is new, or was empty from the start."""
        length = self._columns.roots[number][name].size
        return SiteMap(
            ReferenceString(number, name), length, ((length, 0, None),) if length else ()
        )

    def _read(self, reference: ReferenceString, start: int, stop: int) -> str:
        root = self._columns.roots[reference.version][reference.name]
        return "".join(self._forest._wrap(root).chunks(start, stop))


def _write(draft: SiteDraft, step: Edit, insertion: object) -> None:
    """An insert, delete or replace of plain text."""
    if isinstance(step, Delete):
        draft.put(step.start, step.stop, [])
    elif isinstance(step, Insert) and isinstance(step.text, str):
        draft.write(step.at, step.at, len(step.text), step.text, insertion)
    elif isinstance(step, Replace) and isinstance(step.text, str):
        draft.write(step.start, step.stop, len(step.text), step.text, insertion)

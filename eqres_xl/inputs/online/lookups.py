"""A request's look-ups: from its stored replies, else a town list, else the services if it is online."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eqres_xl.inputs.online import messages, services
from eqres_xl.inputs.online.installed_towns import describe, read_installed
from eqres_xl.inputs.online.replies import LookupFailed, Replies, Reply, read_replies, replies_table
from eqres_xl.inputs.online.town_file import read_towns
from eqres_xl.places.addresses import Match
from eqres_xl.places.municipalities import Municipality
from eqres_xl.places.towns import Town, TownList, find_town, lists_to_search
from eqres_xl.running.job import Request
from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.inputs.online.client import Client

MAX_LOOKUPS = 5000  # of one kind in a run: about an hour's calls
# A key that is absent was never asked about: the run is offline, and its stored replies lack it.
Outcomes = dict[str, Reply | LookupFailed]
Tick = Callable[[], None]


class Lookups:
    """Looks up towns, ground and hazard curves for one request, and keeps the replies that it used."""

    def __init__(
        self, request: Request, *, online: bool, town_file: Any = None, installed: Path | None = None
    ) -> None:
        """The `installed` town list serves where there is no `town_file`."""
        self.online = online
        self._request = request
        self._town_file = town_file
        self._installed = installed
        self._stored: Replies = {}
        source = request.sources.get("replies")
        if source is not None:
            self._stored = read_replies(source, request.findings)
        self._used: Replies = {}
        self._lists: dict[Municipality, Reply | LookupFailed] = {}

    @property
    def has_jshis(self) -> bool:
        return self.online or bool(self._stored)

    @property
    def towns_requested(self) -> bool:
        """Whether this run asked for towns. To have a list installed is not to ask."""
        return self.has_jshis or self._town_file is not None

    def towns(self, matches: Mapping[str, Match]) -> Outcomes:
        """Look up each address's town. Both the matches and the outcomes are keyed by address."""
        from_file = self._town_file is not None or self._installed is not None
        if from_file and matches:
            places = {match.municipality for match in matches.values() if match.municipality}
            wanted: set[Municipality] = set()
            for place in places:
                wanted.update(lists_to_search(place))
            for place, towns in self._read_lists(wanted - self._lists.keys()).items():
                self._lists[place] = Reply(TownList(towns), date.today())
        return self._look_up(
            "town",
            matches,
            lambda address, tick: self._town(matches[address], tick),
            from_file=from_file,
        )

    def grounds(self, meshes: Collection[str]) -> Outcomes:
        """Look up J-SHIS's ground, by the codes of 250 m meshes."""
        return self._look_up(
            "ground",
            meshes,
            lambda mesh, tick: self._client.get(services.ground_url(mesh), services.ground_of, tick),
        )

    def curves(self, meshes: Collection[str]) -> Outcomes:
        """Look up J-SHIS's hazard curves, by the codes of 1 km meshes."""
        return self._look_up(
            "curve",
            meshes,
            lambda mesh, tick: self._client.get(services.curve_url(mesh), services.curve_of, tick),
        )

    def tables(self) -> list[ResultTable]:
        """Return the table of the replies used, with which the run can be repeated offline."""
        if self._used and self.has_jshis:
            return [replies_table(self._used)]
        return []

    def _read_lists(self, wanted: Collection[Municipality]) -> dict[Municipality, list[Town]]:
        if self._installed is None:
            return read_towns(self._town_file, wanted)
        about = describe(self._installed)
        label = Text("Town list", "町丁目データ")
        self._request.constants.cite(Assumption("positions:towns", label, about.day, "public", about.text))
        return read_installed(self._installed, wanted)

    @cached_property
    def _client(self) -> Client:
        from eqres_xl.inputs.online.client import Client

        return Client()

    def _look_up(
        self, kind: str, keys: Collection[str], ask: Callable[[str, Tick], Reply], *, from_file: bool = False
    ) -> Outcomes:
        """Take each key's reply from those already here, and `ask` for the rest if the run may."""
        earlier = self._stored | self._used
        outcomes: Outcomes = {key: earlier[kind, key] for key in keys if (kind, key) in earlier}
        # That a service had nothing is kept for a repeat offline, but is worth asking again.
        lacking = [key for key in keys if not getattr(outcomes.get(key), "value", None)]
        if lacking and (self.online or from_file):
            if len(lacking) > MAX_LOOKUPS and not from_file:
                message = messages.TOO_MANY.format(n=len(lacking), most=MAX_LOOKUPS)
                raise self._request.findings.fail(message, self._request.place("online"))
            outcomes |= self._ask_all(lacking, ask, messages.STAGES[kind])
        self._used |= {(kind, key): reply for key, reply in outcomes.items() if isinstance(reply, Reply)}
        self._cite(kind)
        return outcomes

    def _ask_all(self, keys: list[str], ask: Callable[[str, Tick], Reply], stage: Text) -> Outcomes:
        progress = self._request.stage(stage)
        outcomes: Outcomes = {}

        def tick() -> None:
            progress(len(outcomes), len(keys))

        for key in keys:
            tick()
            try:
                outcomes[key] = ask(key, tick)
            except LookupFailed as failure:
                outcomes[key] = failure
        tick()
        return outcomes

    def _town(self, match: Match, tick: Tick) -> Reply:
        assert match.municipality is not None
        replies = [self._town_list(place, tick) for place in lists_to_search(match.municipality)]
        town = find_town([reply.value for reply in replies if reply.value], match.municipality, match.rest)
        return Reply(town, min(reply.fetched for reply in replies))

    def _town_list(self, place: Municipality, tick: Tick) -> Reply:
        if place not in self._lists:
            try:
                self._lists[place] = self._client.get(services.towns_url(place), _as_list, tick)
            except LookupFailed as failure:
                self._lists[place] = failure
        outcome = self._lists[place]
        if isinstance(outcome, LookupFailed):
            raise LookupFailed(outcome.reason)
        return outcome

    def _cite(self, kind: str) -> None:
        """Cite the service among the assumptions, with the days on which its replies were fetched."""
        days = set()
        for (reply_kind, _), reply in self._used.items():
            if reply_kind == kind and reply.value:
                days.add(reply.fetched)
        if not days or kind not in messages.CITED:
            return
        when = min(days).isoformat()
        if len(days) > 1:
            when += " – " + max(days).isoformat()
        key, label, version, source = messages.CITED[kind]
        self._request.constants.cite(Assumption(key, label, version, "public", source.format(when=when)))


def _as_list(document: Any) -> TownList:
    return TownList(services.towns_of(document))

"""The town list that is installed once, and then places every address.

It is a zip file with a member for each municipality, so that a run reads only those that it needs.
"""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import NamedTuple

from eqres_xl.folders import own_town_list
from eqres_xl.inputs.online import services
from eqres_xl.inputs.online.replies import LookupFailed
from eqres_xl.inputs.online.town_file import parse_towns, read_towns
from eqres_xl.places.municipalities import Municipality, all_municipalities
from eqres_xl.places.towns import Town
from eqres_xl.reports.files import AnyPath, make_folder, write_bytes
from eqres_xl.running.job import Stages, no_stages
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text

_ABOUT = "about.json"
_DOWNLOADING = Text("Downloading the town list", "町丁目データをダウンロード中")
_PREPARING = Text("Preparing the town list", "町丁目データを準備中")
_NOT_DOWNLOADED = Text(
    '{reason} Or download {url} with a browser, and run "eqres towns install FILE".',
    "{reason}ブラウザーで {url} をダウンロードし、"
    "「eqres towns install ファイル名」を実行する方法もあります。",
)
_NO_TOWNS = Text(
    "This list has no town of any municipality in Japan. Give Geolonia's latest.csv as it was downloaded.",
    "このファイルには、国内の市区町村の町丁目がありません。"
    "Geolonia 住所データの latest.csv を、ダウンロードしたまま指定してください。",
)
_DAMAGED = Text(
    'The installed town list cannot be read. Install it again, or run "eqres towns remove".',
    "インストール済みの町丁目データを読み込めません。"
    "インストールし直すか、「eqres towns remove」を実行してください。",
)
_DESCRIBED = Text(
    "The town list has {towns:,} towns in {municipalities:,} municipalities, and was installed on {day}.",
    "町丁目データは {municipalities:,} 市区町村の {towns:,} 町丁目を収録しています（{day} にインストール）。",
)


class About(NamedTuple):
    """When a town list was installed, and how many municipalities and towns it has."""

    day: str
    municipalities: int
    towns: int

    @property
    def text(self) -> Text:
        return _DESCRIBED.format(**self._asdict())


def install(file: AnyPath | None, target: AnyPath | None = None, stage: Stages = no_stages) -> About:
    """Install the town list from a file, or else by download. An old list stays until the new is whole."""
    if file is None:
        name = services.town_list_url()
        data = _download(name, stage)
        stage(_PREPARING)
        towns = parse_towns(data, name, all_municipalities())
    else:
        stage(_PREPARING)
        name = str(file)
        towns = read_towns(file, all_municipalities())
    towns = {place: listed for place, listed in towns.items() if listed}
    if not towns:
        raise InputError([Problem(_NO_TOWNS, Place(name))])
    about = About(date.today().isoformat(), len(towns), sum(map(len, towns.values())))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_ABOUT, json.dumps(about._asdict()))
        for place, listed in towns.items():
            archive.writestr(place.full_name, json.dumps(listed, ensure_ascii=False))
    if target is None:
        target = own_town_list()
        make_folder(target.parent)
    write_bytes(target, packed.getvalue(), [file])
    return about


def _download(url: str, stage: Stages) -> bytes:
    from eqres_xl.inputs.online.client import download_file

    try:
        return download_file(url, stage(_DOWNLOADING))
    except LookupFailed as failure:
        raise InputError(_NOT_DOWNLOADED.format(reason=failure.reason, url=url)) from None


def describe(path: Path) -> About:
    with _opened(path) as archive:
        return About(**json.loads(archive.read(_ABOUT)))


def read_installed(path: Path, wanted: Collection[Municipality]) -> dict[Municipality, list[Town]]:
    """Return the towns of each `wanted` municipality. Raise InputError if the list is damaged."""
    with _opened(path) as archive:
        members = set(archive.namelist())
        towns: dict[Municipality, list[Town]] = {place: [] for place in wanted}
        for place in wanted:
            if place.full_name in members:
                towns[place] = [Town(*town) for town in json.loads(archive.read(place.full_name))]
        return towns


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (OSError, zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError):
        raise InputError([Problem(_DAMAGED, Place(str(path)))]) from None

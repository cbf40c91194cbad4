"""`eqres towns`: install the town list once, so that every address is placed at its town."""

from __future__ import annotations

import argparse

from eqres_xl.cli.command import Command, Parser
from eqres_xl.cli.terminal import Terminal
from eqres_xl.folders import installed_town_list, own_town_list
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.places import TOWNS_INSTALLED
from eqres_xl.spec.text import Text

_ONLY_INSTALL = Text(
    'A file and --out go only with "install".', "ファイルと --out は install でのみ指定できます。"
)
_NONE = Text(
    "No town list is in use, so addresses are placed at their municipalities. "
    '"eqres towns install" gets one.',
    "町丁目データがないため、住所は市区町村の代表点に置かれます。「eqres towns install」で導入できます。",
)
_REMOVED = Text("Removed {path}", "削除しました: {path}")


def _configure(parser: Parser) -> None:
    parser.argument(
        "action",
        choices=("install", "status", "remove"),
        help=Text(
            "install downloads Geolonia's list (CC BY 4.0), or takes it from FILE with no connection. status "
            "shows the list in use, and remove deletes the one that you installed.",
            "install は Geolonia 住所データ（CC BY 4.0）をダウンロードします。FILE を指定すれば接続しません。"
            "status は使用中のデータを表示し、remove はインストールしたデータを削除します。",
        ),
    )
    parser.argument(
        "file",
        metavar="FILE",
        nargs="?",
        help=Text(
            "Geolonia's latest.csv, downloaded already.",
            "ダウンロード済みの Geolonia 住所データ（latest.csv）。",
        ),
    )
    parser.argument(
        "--out",
        metavar="FILE.zip",
        help=Text(
            "Write the prepared list here instead, for the installer's builder or for EQRES_TOWNS.",
            "インストールせず、このファイルに保存します（インストーラーの作成や EQRES_TOWNS 用）。",
        ),
    )


def _run(arguments: argparse.Namespace, terminal: Terminal) -> int:
    from eqres_xl.inputs.online.installed_towns import describe, install

    if arguments.action == "install":
        terminal.say(install(arguments.file, arguments.out, terminal.stage).text)
        terminal.saved(arguments.out or own_town_list())
        if not arguments.out:
            terminal.say(TOWNS_INSTALLED)
        return 0
    if arguments.file or arguments.out:
        raise InputError(_ONLY_INSTALL)
    if arguments.action == "remove" and own_town_list().is_file():
        own_town_list().unlink()
        terminal.say(_REMOVED.format(path=own_town_list()))
    if path := installed_town_list():
        terminal.say(describe(path).text)
        terminal.say(str(path))
    else:
        terminal.say(_NONE)
    return 0


COMMAND = Command(
    "towns",
    Text(
        "Install the town list once. Commands, buttons and formulas then place each address at its town "
        "(町丁目), with no connection.",
        "町丁目データをインストールします。以後、コマンド・ボタン・関数のいずれでも、"
        "接続せずに住所を町丁目まで特定します。",
    ),
    _run,
    _configure,
    Text("Install the town list, for addresses", "町丁目データのインストール"),
)

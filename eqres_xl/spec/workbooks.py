"""What marks a workbook as ours, shared by the writers and the reader."""

from __future__ import annotations

from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text

# Raise this only with a tested migration in `running.migration`: saved workbooks must open in later releases.
FORMAT_VERSION = 3
# Defined names whose values are constants, such as eqres_kind = "portfolio". Excel and LibreOffice keep
# them on saving, and a user cannot delete them by editing cells.
FORMAT_NAME = "eqres_format"
KIND_NAME = "eqres_kind"
RESULTS_KIND = "results"

NOT_KEPT = Text(
    "This workbook cannot hold {names}. Give that to the command that runs on it, once it is filled in.",
    "{names} はこのブックには保存できません。入力後、計算を実行するときに指定してください。",
)

SETTINGS = TableSpec(
    "settings",
    Text("Settings", "設定"),
    (
        Field("setting", Text("Setting", "設定項目"), "text", required=True),
        Field("value", Text("Value", "値"), "raw"),
    ),
    Text(
        "The job's options, one a row, each named by its label or key. A blank value means the default.",
        "計算条件を1行に1つ、名称またはキーで指定します。値が空欄なら既定値を使います。",
    ),
    unique="setting",
    max_rows=1_000,
)
CONSTANTS = TableSpec(
    "constants",
    Text("Constants", "定数"),
    (
        Field("constant", Text("Constant", "定数"), "text", required=True),
        Field("value", Text("Value", "値"), "raw"),
    ),
    Text(
        "Constants to override, by the keys that the assumptions list shows.",
        "上書きする定数を、前提条件の一覧に示されるキーで指定します。",
    ),
    unique="constant",
    max_rows=1_000,
)

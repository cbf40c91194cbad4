"""The inputs and options of a job whose report goes to a client."""

from __future__ import annotations

from eqres_xl.running.job import Input
from eqres_xl.spec.fields import Field
from eqres_xl.spec.particulars import USUAL_THRESHOLD
from eqres_xl.spec.text import Text

SUBJECT = Field(
    "subject",
    Text("Subject of the report", "報告書の件名"),
    "text",
    help=Text(
        "Printed under the report's title, such as the name of the fund, the company or the site.",
        "報告書の表題の下に印字します。ファンド名、会社名、地点名など。",
    ),
    aliases=("件名",),
)
PML_THRESHOLD = Field(
    "pml_threshold",
    Text("PML threshold", "PML の基準値"),
    "ratio",
    help=Text(
        "The report says whether each PML is above it, and passes no verdict.",
        "PML がこの値を超えるかどうかを報告書に記載します。可否の判定はしません。",
    ),
    aliases=("PML基準値", "PMLのしきい値"),
    positive=True,
    maximum=1,
    default=USUAL_THRESHOLD,
)
WORD_TEMPLATE = Input(
    "word_template",
    None,
    Text(
        "Your firm's .docx or .dotx, whose styles, page and headers the Word report takes. The report goes "
        "in place of a paragraph that reads {{report}}, or else at the end.",
        "Word の報告書に使う自社のひな形（.docx・.dotx）。スタイル・用紙・ヘッダーを引き継ぎ、"
        "{{report}} と書いた段落の位置（なければ末尾）に報告書を入れます。",
    ),
    title=Text("Word template", "Word のひな形"),
)

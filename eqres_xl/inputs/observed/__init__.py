"""The intensities that were observed in an earthquake, and which of them each building takes."""

from eqres_xl.running.job import Input
from eqres_xl.spec.scenarios import OBSERVED
from eqres_xl.spec.text import Text

OBSERVED_INPUT = Input(
    "observed",
    OBSERVED,
    Text(
        "After an earthquake: JMA's XML report of its intensities (VXSE53), or a table of municipalities and "
        "intensities. Gives each building's loss and downtime, in the order in which to inspect.",
        "地震の後に、気象庁の「震源・震度に関する情報」の XML（VXSE53）、"
        "または市区町村と震度の表を指定します。建物ごとの損失と停止日数を、点検の優先順に示します。",
    ),
    many=True,
    example="prefecture,municipality,intensity\n東京都,中央区,5+\n神奈川県,横浜市西区,6-\n",
)

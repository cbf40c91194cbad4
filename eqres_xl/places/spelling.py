"""One spelling for the many ways of writing a Japanese place name."""

from __future__ import annotations

import re
import unicodedata

# In each group, the first character stands for the others.
_VARIANTS = (
    "ケヶヵカがガ ノの之乃 ツッつっ 竜龍 桧檜 崎﨑嵜 高髙 沢澤 浜濱濵 島嶋嶌 辺邊邉 条條 曽曾 恵惠 梼檮 "
    "諫諌 鯵鰺 釜竈竃 館舘 国國 広廣 桜櫻 徳德 富冨 蔵藏 渕淵 薮藪 篭籠 鴬鶯 舟船 槙槇 峰峯 "
    "斎齋 万萬 栄榮 寿壽 滝瀧 塩鹽 関關 県縣 区區 吉𠮷 柳栁 蛎蠣 頚頸 砺礪 鴎鷗 芦蘆 二ニ "
    "市巿 戸戶 黒黑 横橫 清淸 西⻄ 長⻑ 青⻘ 亀龜⻲"
)
_PLAIN = {ord(variant): group[0] for group in _VARIANTS.split() for variant in group[1:]}
_PLAIN |= dict.fromkeys(map(ord, "‐‑‒–—―−─━"), "-")
# Spaces, and the invisible marks that pick a glyph or come with pasted text.
_UNSEEN = re.compile("[\\s\u200b-\u200f\u2060\ufeff\ufe00-\ufe0f\U000e0100-\U000e01ef]+")
_DIGITS = "〇一二三四五六七八九"
_TO_DIGITS = str.maketrans(_DIGITS, "0123456789")
_NUMERAL = re.compile(f"[{_DIGITS}十]+")


def plain_name(text: str) -> str:
    """Return a name with no spaces, half-width digits, and one form of each character that has several."""
    text = _UNSEEN.sub("", unicodedata.normalize("NFKC", text)).translate(_PLAIN)
    return re.sub(r"(?<=\d)ー", "-", text)


def with_digits(text: str) -> str:
    """Write kanji numerals up to 99 as digits, anywhere, so that 二十四軒 and 24軒 are one name."""
    return _NUMERAL.sub(lambda numeral: _number(numeral[0]), text)


def _number(numeral: str) -> str:
    with_ten = re.fullmatch("([^十]?)十([^十]?)", numeral)
    if with_ten:
        tens, ones = with_ten.groups()
        numeral = (tens or "一") + (ones or "〇")
    return numeral.translate(_TO_DIGITS)

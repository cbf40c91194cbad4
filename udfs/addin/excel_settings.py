"""The settings of Windows and Excel that block the add-in, as the registry holds them."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from eqres_xl.spec.text import Text

from .finding import Finding, fault, fine, warning
from .machine import ADDIN_NAME, Machine
from .package import is_signed

# Excel 2016 and every later release are version 16.0.
OFFICE = r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0"
POLICY = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0"
EXCEL_PROGRAM = r"HKEY_LOCAL_MACHINE\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_DEFENDER = r"HKEY_LOCAL_MACHINE\SOFTWARE\Policies\Microsoft\Windows Defender"
GROUP_POLICY_RULES = _DEFENDER + r"\Windows Defender Exploit Guard\ASR\Rules"  # a value for each rule
INTUNE_POLICY = _DEFENDER + r"\Policy Manager"  # whose ASRRules reads "rule=mode|rule=mode"
CHILD_PROCESS_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
WIN32_CALLS_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_BLOCK, _WARN = "1", "6"  # a rule's modes; under the second the user may lift the block
_ALL_MACROS, _SIGNED_MACROS, _NO_MACROS = 1, 3, 4  # what the setting vbawarnings lets run; 2 asks the user
_DEFENDER_RULES = {
    CHILD_PROCESS_RULE: Text(
        "Microsoft Defender forbids Office to start other programs, so Excel cannot start Python.",
        "Microsoft Defender が Office からのプログラムの起動を禁止しているため、Python を起動できません。",
    ),
    WIN32_CALLS_RULE: Text(
        "Microsoft Defender forbids macros to call Windows, so the add-in cannot load xlwings' DLL.",
        "Microsoft Defender がマクロからの Win32 API の呼び出しを禁止しているため、"
        "アドインは xlwings の DLL を読み込めません。",
    ),
}
_EXCLUDE = Text(
    "This is a policy: ask your administrator to exclude EQRES-XL from the rule {rule}, unless that is done.",
    "組織のポリシーによる設定です。除外が済んでいなければ、EQRES-XL をルール {rule} の対象から除外するよう"
    "管理者に相談してください。",
)

_ASK = Text(
    "This is a policy: ask your administrator.", "組織のポリシーによる設定です。管理者に相談してください。"
)
_TRUST_CENTER = Text(
    "Change it in File > Options > Trust Center > Trust Center Settings.",
    "［ファイル］→［オプション］→［トラスト センター］→［トラスト センターの設定］で変更してください。",
)
# Each of these blocks the add-in when it is 1.
_SWITCHES = {
    (r"Common", "vbaoff"): Text(
        "VBA is turned off for all of Office.", "Office 全体で VBA が無効になっています。"
    ),
    (r"Excel\Security", "disablealladdins"): Text(
        "Excel is set to disable all add-ins.", "すべてのアドインを無効にする設定になっています。"
    ),
    (r"Excel\Security", "requireaddinsig"): Text(
        "Excel requires add-ins to be signed, and this one is not.",
        "アドインに署名を必須とする設定ですが、このアドインには署名がありません。",
    ),
}
_UNTRUSTED = Text(
    "Trusted locations are turned off, so Excel blocks the add-in's macros or asks about them.",
    "信頼できる場所が無効のため、アドインのマクロがブロックされるか、確認を求められます。",
)


def settings_checks(machine: Machine) -> Iterator[Finding]:
    """Check that Excel is there, that no setting blocks the add-in, and that it is loaded only once."""
    if not machine.registry(EXCEL_PROGRAM):
        message = Text("No desktop Excel was found.", "デスクトップ版の Excel が見つかりません。")
        remedy = Text(
            "The add-in does not run in Excel for the web.", "アドインは Web 版の Excel では動きません。"
        )
        yield warning("excel", message, remedy)
    blocks = [*_trust(machine), *_blocked_file(machine), *_defender(machine)]
    if blocks:
        yield from blocks
    else:
        message = Text(
            "No setting was found that blocks macros.", "マクロをブロックする設定は見つかりません。"
        )
        yield fine("macros", message)
    yield from _loaded_again(machine)


def _loaded_again(machine: Machine) -> Iterator[Finding]:
    for name, value in machine.registry(OFFICE + r"\Excel\Options").items():
        if name.startswith("open") and ADDIN_NAME.lower() in str(value).lower():
            message = Text("Excel also loads {path}.", "Excel は {path} も読み込む設定です。")
            remedy = Text(
                "Clear its box in File > Options > Add-ins > Excel Add-ins.",
                "［ファイル］→［オプション］→［アドイン］→［Excel アドイン］でチェックを外してください。",
            )
            yield warning("duplicate", message.format(path=value), remedy)


def _setting(machine: Machine, key: str, name: str) -> tuple[object, Text]:
    """Return the value in force, and how to change it. A policy overrides the user's own setting."""
    policy = machine.registry(f"{POLICY}\\{key}").get(name)
    if policy is not None:
        return policy, _ASK
    return machine.registry(f"{OFFICE}\\{key}").get(name), _TRUST_CENTER


def _trust(machine: Machine) -> Iterator[Finding]:
    for (key, name), message in _SWITCHES.items():
        value, remedy = _setting(machine, key, name)
        if value == 1 and not (name == "requireaddinsig" and is_signed(machine.addin)):
            yield fault("macros", message, remedy)
    # Macros in a trusted location, as the startup folder is, run whatever the macro setting.
    untrusted, remedy = _setting(machine, r"Excel\Security\Trusted Locations", "alllocationsdisabled")
    level, _ = _setting(machine, r"Excel\Security", "vbawarnings")
    if untrusted != 1 or level == _ALL_MACROS:
        return
    if level != _NO_MACROS and is_signed(machine.addin):
        return
    if level in (_SIGNED_MACROS, _NO_MACROS):
        yield fault("macros", _UNTRUSTED, remedy)
    else:
        yield warning("macros", _UNTRUSTED, remedy)


def _blocked_file(machine: Machine) -> Iterator[Finding]:
    if Path(f"{machine.addin}:Zone.Identifier").exists():
        message = Text(
            "The add-in is marked as downloaded.", "アドインに、ダウンロードしたファイルの印が付いています。"
        )
        remedy = Text(
            'Run "eqres addin install" to build it afresh.', "「eqres addin install」で作成し直してください。"
        )
        yield fault("macros", message, remedy)
    name = ADDIN_NAME.lower().encode("utf-16-le")
    disabled = machine.registry(OFFICE + r"\Excel\Resiliency\DisabledItems").values()
    if any(isinstance(item, bytes) and name in item.lower() for item in disabled):
        message = Text(
            "Excel disabled the add-in after a crash.", "異常終了の後、Excel がアドインを無効にしています。"
        )
        remedy = Text(
            "Enable it in File > Options > Add-ins > Disabled Items.",
            "［ファイル］→［オプション］→［アドイン］→［使用できないアイテム］で有効にしてください。",
        )
        yield fault("macros", message, remedy)


def _defender(machine: Machine) -> Iterator[Finding]:
    settings = list(machine.registry(GROUP_POLICY_RULES).items())
    for entry in str(machine.registry(INTUNE_POLICY).get("asrrules", "")).lower().split("|"):
        entry_rule, _, entry_mode = entry.partition("=")
        settings.append((entry_rule, entry_mode))
    for rule, message in _DEFENDER_RULES.items():
        modes = {str(mode).strip() for name, mode in settings if name.strip("{} ") == rule}
        if _BLOCK in modes:
            yield fault("macros", message, _EXCLUDE.format(rule=rule))
        elif _WARN in modes:
            yield warning("macros", message, _EXCLUDE.format(rule=rule))

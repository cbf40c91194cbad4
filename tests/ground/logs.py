"""Invented logs, as tables and as boring XML of each version."""

from eqres_xl.jobs import all_jobs
from eqres_xl.running.runner import run_job
from eqres_xl.tables.grid import Grid

HEADER = ("depth", "n_value", "soil", "fines", "unit_weight", "water_depth")
LAYER_TAGS = {
    "1.10": ("地質区分", "深度", "地質名称1"),
    "2.00": ("土質岩種区分", "下端深度", "土質岩種区分1"),
    "2.10": ("土質岩種区分", "下端深度", "土質岩種区分1"),
    "3.00": ("岩石土区分", "下端深度", "岩石土名"),
    "4.00": ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名"),
}
LAYERS = ((1.0, "盛土"), (5.0, "細砂"), (8.0, "シルト"), (10.5, "砂礫"))
BLOWS = (4, 6, 5, 9, 2, 1, 3, 38, 50, 50)


def ground(*logs, constants=None, corrections=None, **options):
    """The report. A log is a path, or rows under a header."""
    sources = {"logs": [Grid(log) if isinstance(log, list) else log for log in logs]}
    if corrections:
        sources["log_corrections"] = Grid(corrections)
    return run_job(all_jobs()["ground"], sources, options, overrides=constants)


def uniform(n_value=8, soil="sand", depth=20, water=1.0):
    return [HEADER, *((z, n_value, soil, None, None, water) for z in range(1, depth + 1))]


def element(tag, **children):
    return f"<{tag}>" + "".join(f"<{tag}_{k}>{v}</{tag}_{k}>" for k, v in children.items()) + f"</{tag}>\n"


def boring_xml(version="3.00", name="B-1", water=(1.5,), blows=BLOWS, seconds=0, datum=1, more=""):
    """At 35°39′ N and 139°48′ E, and `seconds` further north."""
    tag, bottom, soil = LAYER_TAGS[version]
    full = 300 if version == "4.00" else 30
    core = [element(tag, **{bottom: depth, soil: written}) for depth, written in LAYERS]
    core += [
        element("標準貫入試験", 開始深度=z + 0.15, 合計打撃回数=n, 合計貫入量=full if n < 50 else full // 2)
        for z, n in enumerate(blows, 1)
    ]
    core += [element("孔内水位", 孔内水位=depth) for depth in water]
    return (
        f'<?xml version="1.0" encoding="Shift_JIS"?>\n<!DOCTYPE ボーリング情報 SYSTEM "BED0300.DTD">\n'
        f'<ボーリング情報 DTD_version="{version}">\n<標題情報><ボーリング名>{name}</ボーリング名>\n'
        f"<緯度_度>35</緯度_度><緯度_分>39</緯度_分><緯度_秒>{seconds}</緯度_秒><測地系>{datum}</測地系>\n"
        "<経度_度>139</経度_度><経度_分>48</経度_分><経度_秒>0</経度_秒></標題情報>\n"
        f"<コア情報>\n{''.join(core)}{more}</コア情報></ボーリング情報>\n"
    )


def laboratory_xml(*samples, name="B-1"):
    """Each sample is its top, its silt and clay in %, and its wet density."""
    tests = "".join(
        f"<試験情報><上端深度>{top}</上端深度><下端深度>{top + 0.3}</下端深度><湿潤密度>{density}</湿潤密度>"
        f"<シルト分>{silt}</シルト分><粘土分>{clay}</粘土分></試験情報>"
        for top, silt, clay, density in samples
    )
    return f'<SOILTESTLIST DTD_version="3.00"><地点名>{name}</地点名>{tests}</SOILTESTLIST>'


def save(path, text, encoding="cp932"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path

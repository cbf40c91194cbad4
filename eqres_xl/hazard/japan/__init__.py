"""The built-in screening model of Japan. scripts/derive_japan writes its data."""

from eqres_xl.hazard.japan.curves import bedrock_curves
from eqres_xl.hazard.japan.model import (
    event_groups,
    japan_events,
    japan_shaking,
    japan_sources,
    source_group,
    source_groups,
)
from eqres_xl.hazard.japan.territory import in_japan, near_noto

__all__ = [
    "bedrock_curves",
    "event_groups",
    "in_japan",
    "japan_events",
    "japan_shaking",
    "japan_sources",
    "near_noto",
    "source_group",
    "source_groups",
]

"""The loss models, by name. CONTRIBUTING.md says how to add one."""

from eqres_xl.building.models.eqres import PaperModel
from eqres_xl.building.models.graded import GradedModel
from eqres_xl.building.models.model import LossModel
from eqres_xl.building.models.standard import StandardModel

MODELS: dict[str, LossModel] = {model.key: model for model in (StandardModel(), GradedModel(), PaperModel())}

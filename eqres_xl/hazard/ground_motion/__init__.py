"""Ground-motion models: the published ones by name, and the form that they and users' own share."""

from eqres_xl.hazard.ground_motion.model import Equation, Model, Validity
from eqres_xl.hazard.ground_motion.published import find_model, model_names, spectrum_models

__all__ = ["Equation", "Model", "Validity", "find_model", "model_names", "spectrum_models"]

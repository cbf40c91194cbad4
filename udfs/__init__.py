"""All that Excel calls. Installs as `eqres_xl.udfs`."""

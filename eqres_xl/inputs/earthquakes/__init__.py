"""The sources, ground-motion models and scenarios that a request asks for."""

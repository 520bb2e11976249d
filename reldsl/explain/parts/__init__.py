"""The working for one component. Every file in this folder is imported, and registers the laws that it explains."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")

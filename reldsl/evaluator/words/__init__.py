"""The words of the language. Every file in this folder is imported, and enters its own in the table."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")

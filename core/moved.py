"""Names that a release published and that live elsewhere now. Programs may go on importing them.

Nothing is imported until it is asked for, so an app that gave a name away does not depend on the
one that has it. Our own code uses the new names.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType

# A module, or "module:name".
MOVED = {
    "voyages.models.shore_figures": "transfers.models",
    "voyages.models.surveys": "surveys.models",
    "voyages.models:ShoreFigure": "transfers.models:ShoreFigure",
    "voyages.models:Survey": "surveys.models:Survey",
    "voyages.models:SurveyedEntry": "surveys.models:SurveyedEntry",
    "voyages.models:SurveyVersion": "surveys.models:SurveyVersion",
    "voyages.selectors:shore_figures": "transfers.selectors:shore_figures",
    "voyages.selectors:shore_figures_sent": "transfers.selectors:shore_figures_sent",
    "voyages.selectors:shore_figures_to_answer": "transfers.selectors:shore_figures_to_answer",
    "voyages.selectors:surveys": "surveys.selectors:surveys",
    "voyages.services.shore_figures": "transfers.services",
    "voyages.services.surveyed_entries": "surveys.services.entries",
    "voyages.services.surveys": "surveys.services.surveys",
}


def names_moved_from(module: str) -> Callable[[str], object]:
    """That module's `__getattr__`."""

    def find(name: str) -> object:
        if new := MOVED.get(f"{module}:{name}") or MOVED.get(f"{module}.{name}"):
            return resolve_name(new)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _MovedModules(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # The import statement hands out whatever stands here afterwards.
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(_MovedModules())

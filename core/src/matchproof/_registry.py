"""Discovery. Each plugin loads on its own, so that a broken one takes nothing else down."""

import functools
import warnings
from collections.abc import Iterable
from importlib import metadata
from typing import Any, Generic, TypeVar, get_args

import attrs
import pluggy

from matchproof._declarations import Claim, Declaration
from matchproof._errors import InputError, PluginError, PluginWarning
from matchproof._hookspecs import Hooks
from matchproof.wording import listing, quote, suggest

_Kind = TypeVar("_Kind", bound=Declaration)
_KINDS = get_args(Declaration)
_HOOKS: dict[type, str] = {kind: f"matchproof_{kind.__name__.lower()}s" for kind in _KINDS}


@attrs.frozen
class Plugin:
    """Where declarations come from."""

    name: str
    distribution: str
    version: str

    def __str__(self) -> str:
        return f"plugin {self.name} of {self.distribution} {self.version}"


IN_PROCESS = Plugin("in-process", "this program", "0")


class Catalogue(Generic[_Kind]):
    """The declarations of one kind, by name. A claim's name here is `PROBLEM/CLAIM`."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.offers: dict[str, list[tuple[Plugin, _Kind]]] = {}

    def add(self, plugin: Plugin, item: _Kind) -> str:
        """Add a declaration and return its name. One made in-process replaces its forerunner."""
        name = f"{item.problem}/{item.name}" if isinstance(item, Claim) else item.name
        rivals = [offer for offer in self.offers.get(name, []) if offer[0] is not IN_PROCESS]
        self.offers[name] = [*rivals, (plugin, item)]
        return name

    def clash(self, name: str) -> str | None:
        """Describe the clash over a name, if there is one."""
        owners = [str(plugin) for plugin, _ in self.offers.get(name, [])]
        if len(owners) <= 1:
            return None
        return (
            f"the {self.noun} {quote(name)} is declared by {listing(owners)}, so it cannot be "
            "used. Uninstall or rename one of them."
        )

    def all(self) -> list[_Kind]:
        """Return the usable declarations, sorted by name."""
        return [offers[0][1] for _, offers in sorted(self.offers.items()) if len(offers) == 1]

    def plugin(self, item: _Kind) -> Plugin:
        """Return the plugin that made a declaration."""
        offers = (offer for offers in self.offers.values() for offer in offers)
        return next((plugin for plugin, offered in offers if offered is item), IN_PROCESS)

    def __getitem__(self, name: str) -> _Kind:
        clash = self.clash(name)
        if clash:
            raise PluginError(clash)
        if name not in self.offers:
            remedy = suggest(name, sorted(self.offers))
            raise InputError(f"no {self.noun} named {quote(name)} is installed. {remedy}")
        return self.offers[name][0][1]


class Registry:
    """The installed plugins. A hook is called once, when its kind is first wanted."""

    def __init__(self, entry_points: Iterable[metadata.EntryPoint]) -> None:
        self._manager = pluggy.PluginManager("matchproof")
        self._manager.add_hookspecs(Hooks)
        self._catalogues: dict[type, Catalogue[Any]] = {}
        self.plugins: dict[str, Plugin] = {}
        self.faults: list[str] = []
        for plugin, entry_point in _once_each(entry_points):
            self.plugins[str(plugin)] = plugin
            self._load(plugin, entry_point)

    def __getitem__(self, kind: type[_Kind]) -> Catalogue[_Kind]:
        if kind not in self._catalogues:
            self._catalogues[kind] = Catalogue(kind.__name__.lower())
            for hook in reversed(getattr(self._manager.hook, _HOOKS[kind]).get_hookimpls()):
                self._collect(kind, self.plugins[hook.plugin_name], hook)
        return self._catalogues[kind]

    def catalogues(self) -> list[Catalogue[Any]]:
        """Call every hook, so that `faults` is complete, and return what they declared."""
        return [self[kind] for kind in _KINDS]

    def _load(self, plugin: Plugin, entry_point: metadata.EntryPoint) -> None:
        try:
            module = entry_point.load()
            self._manager.register(module, name=str(plugin))
        except (Exception, SystemExit) as error:
            self.report(f"{plugin} failed to load: {error!r}. Mend or uninstall it.")
            return
        for name in dir(module):
            marks = self._manager.parse_hookimpl_opts(module, name)
            hook = (marks and marks.get("specname")) or name
            looks_like_one = name.startswith("matchproof_") and callable(getattr(module, name))
            if hook not in _HOOKS.values() and (marks is not None or looks_like_one):
                remedy = suggest(hook, _HOOKS.values())
                self.report(f"{plugin} has an unknown hook {quote(hook)}. {remedy}")
            elif marks is None and looks_like_one:
                self.report(f"{plugin} does not mark {name}. Put @matchproof.hookimpl above it.")

    def _collect(self, kind: type, plugin: Plugin, hook: pluggy.HookImpl) -> None:
        try:
            items = list(hook.function())  # type: ignore[call-overload]
            if not all(isinstance(item, kind) for item in items):
                raise TypeError(f"it must return a list of {kind.__name__}")
        except (Exception, SystemExit) as error:
            self.report(f"{plugin} failed in {_HOOKS[kind]}: {error!r}. Mend or uninstall it.")
            return
        catalogue = self._catalogues[kind]
        for item in items:
            clash = catalogue.clash(catalogue.add(plugin, item))
            if clash:
                self.report(clash)

    def report(self, fault: str) -> None:
        """Record a fault of a plugin, and warn of it."""
        self.faults.append(fault)
        warnings.warn(fault, PluginWarning, stacklevel=2)


def _once_each(
    entry_points: Iterable[metadata.EntryPoint],
) -> list[tuple[Plugin, metadata.EntryPoint]]:
    """Keep one of an entry point that is listed twice: the one installed over the bundle."""
    kept: dict[str, tuple[Plugin, metadata.EntryPoint]] = {}
    for entry_point in entry_points:
        plugin = Plugin(entry_point.name, *_name_and_version(entry_point.dist))
        if entry_point.value not in kept or plugin.distribution != "matchproof":
            kept[entry_point.value] = plugin, entry_point
    return sorted(kept.values(), key=lambda pair: str(pair[0]))


@functools.cache
def _name_and_version(distribution: metadata.Distribution | None) -> tuple[str, str]:
    if distribution is None:
        return "an unnamed distribution", "0"
    facts = distribution.metadata
    return facts["Name"], facts["Version"]


@functools.cache
def registry() -> Registry:
    """Return this process's registry."""
    return Registry(metadata.entry_points(group="matchproof"))


def installed(kind: type[_Kind]) -> list[_Kind]:
    """Return the declarations of one kind, as in `installed(Claim)`."""
    return registry()[kind].all()


def claims_of(problem: str) -> dict[str, Claim]:
    """Return the installed claims about a problem, by name."""
    prefix = f"{problem}/"
    offered = registry()[Claim].offers
    usable = (name for name in offered if name.startswith(prefix) and len(offered[name]) == 1)
    return {name.removeprefix(prefix): offered[name][0][1] for name in sorted(usable)}


def register(*declarations: Declaration) -> None:
    """Add declarations to this process without packaging them, as in a notebook.

    Registering a name again replaces the earlier declaration.
    """
    for item in declarations:
        if not isinstance(item, _KINDS):
            kinds = listing([kind.__name__ for kind in _KINDS], "or")
            raise InputError(f"register takes a {kinds}, not {quote(item)}.")
        catalogue: Catalogue[Any] = registry()[type(item)]
        name = catalogue.add(IN_PROCESS, item)
        clash = catalogue.clash(name)
        if clash:
            catalogue.offers[name].pop()
            raise PluginError(clash)

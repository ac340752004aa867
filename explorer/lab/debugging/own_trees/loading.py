"""Loading a user's file for its definitions, without its demonstration, prompts or plots."""

import ast
import builtins
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from unittest.mock import MagicMock

from explorer.lab.debugging import source_file
from explorer.lab.debugging.conditions import Conditions
from explorer.lab.debugging.syntax import parsed

_DEFINING = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)
_ASSIGNING = (ast.Assign, ast.AnnAssign)
_FOLDERS_UP = 4  # in which an import of the user's is looked for


def _defines(statement: ast.stmt) -> bool:
    return any(isinstance(node, _DEFINING) for node in ast.walk(statement))


def _is_setting(statement: ast.stmt) -> bool:
    """Such as `sys.path.append(…)`, or `setattr(Node, …)`."""
    call = statement.value if isinstance(statement, ast.Expr) else None
    return isinstance(call, ast.Call) and ast.unparse(call.func).startswith(("sys.path", "setattr"))


class UserModules:
    """Imports the user's file and those that it imports from nearby, statement by statement.

    Loops and calls at the top level are left out. An assignment that fails is passed over, as
    `n = int(input())` does. An import of a library that is not installed gives a stand-in.
    """

    def __init__(
        self,
        file: Path,
        conditions: Conditions | None,
        limited: Callable[[], AbstractContextManager[object]],
    ) -> None:
        self.file, self._conditions, self._limited = file, conditions, limited
        self.sources: dict[str, str] = {}
        self.syntax: dict[str, ast.Module] = {}
        self.modules: list[ModuleType] = []
        self.missing: list[str] = []  # libraries
        self._folders = [
            str(folder) for folder in file.parents[:_FOLDERS_UP] if folder.parent != folder
        ]
        self._installed = list(sys.path)
        self._loaded = False

    def load(self) -> ModuleType:
        builtins.input = self._no_input
        sys.dont_write_bytecode = True
        sys.meta_path.insert(0, self)
        for name in [name for name in sys.modules if self._is_shadowed(name)]:
            del sys.modules[name]
        package, folder = "", self.file.parent
        relative = (
            n.level for n in ast.walk(self._parsed(self.file)) if isinstance(n, ast.ImportFrom)
        )
        for _ in range(max(relative, default=0)):
            package, folder = f"{folder.name}.{package}", folder.parent
        if package:
            self._folders.insert(0, str(folder))
            import_module(package[:-1])
        spec = ModuleSpec(package + self.file.stem.replace(".", "_"), self, origin=str(self.file))  # type: ignore[arg-type]
        module = ModuleType(spec.name)
        module.__package__, module.__spec__ = package[:-1], spec
        if spec.name not in sys.stdlib_module_names:
            sys.modules[spec.name] = module
        self.exec_module(module)
        self._loaded = True
        return module

    def reload(self) -> ModuleType:
        """Load them all again, so that nothing is left of what has been run."""
        for module in self.modules:
            if sys.modules.get(module.__name__) is module:
                del sys.modules[module.__name__]
        sys.meta_path.remove(self)
        self.modules, self._loaded = [], False
        return self.load()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] in sys.stdlib_module_names:
            return None
        if path is None:
            beside = PathFinder.find_spec(name, self._folders[:1])
            if not (beside and beside.origin) and PathFinder.find_spec(name, self._installed):
                return None
            added = [folder for folder in sys.path if folder not in self._installed]
            spec = PathFinder.find_spec(name, self._folders + added)
        elif any(folder.startswith(self._folders[-1]) for folder in path) and not any(
            "site-packages" in folder for folder in path
        ):
            spec = PathFinder.find_spec(name, list(path))
        else:
            return None
        if spec and (spec.origin or "").endswith(".py"):
            spec.loader = self  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        module.__file__ = file = module.__spec__.origin or ""
        syntax = self._parsed(Path(file))
        self.modules.append(module)
        running = parsed(self.sources[file], file)
        if self._conditions:
            self._conditions.watch(running, file)
        future = [
            s for s in syntax.body if isinstance(s, ast.ImportFrom) and s.module == "__future__"
        ]
        for statement in running.body:
            if _defines(statement) or isinstance(statement, _ASSIGNING) or _is_setting(statement):
                self._run(statement, [*future, statement], module)

    def _run(self, statement: ast.stmt, body: list[ast.stmt], module: ModuleType) -> None:
        code = compile(ast.Module(body, []), module.__file__ or "", "exec", dont_inherit=True)
        try:
            if isinstance(statement, _DEFINING):
                exec(code, vars(module))
            else:
                with self._limited():
                    exec(code, vars(module))
        except ModuleNotFoundError as error:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                self.missing.append(error.name or "")
                for alias in statement.names:
                    vars(module)[alias.asname or alias.name.partition(".")[0]] = MagicMock()
            elif isinstance(statement, _DEFINING):
                raise
        except BaseException:
            if isinstance(statement, _DEFINING):
                raise

    def _parsed(self, path: Path) -> ast.Module:
        if (file := str(path)) not in self.syntax:
            self.sources[file] = source_file.read(path)
            self.syntax[file] = parsed(self.sources[file], file)
        return self.syntax[file]

    def _is_shadowed(self, name: str) -> bool:
        """Whether the user has a module with the name of one that this process has imported."""
        ours = name == "explorer" or name in sys.stdlib_module_names or "." in name
        return not ours and (self.file.parent / f"{name}.py").exists()

    def _no_input(self, prompt: object = "") -> str:
        raise EOFError("nobody is there to answer input()")

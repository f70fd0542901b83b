"""What must hold for every kind of job."""

import ast
import inspect
import subprocess
import sys

from treeproof_store.jobs.kinds.registry import REGISTERED
from treeproof_store.jobs.stored_form import RETIRED_TASKS

# It needs an extra that a worker may lack.
NOT_PRELOADED = {"treeproof.inception.recommender"}


def modules_after(code):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    return {*subprocess.check_output(command, text=True).split()}


def imports_inside_functions(module):
    functions = (
        n for n in ast.walk(ast.parse(inspect.getsource(module))) if isinstance(n, ast.FunctionDef)
    )
    for node in (node for function in functions for node in ast.walk(function)):
        if isinstance(node, ast.ImportFrom):
            yield node.module


def test_no_two_kinds_share_a_name_or_a_task():
    names = [kind.name for kind in REGISTERED]
    tasks = [task for kind in REGISTERED for task in (kind.task, kind.helper_task) if task]
    for each in (names, [*tasks, *RETIRED_TASKS]):
        assert sorted(each) == sorted({*each})


def test_the_kinds_are_light_to_import():
    loaded = modules_after("import treeproof_store.jobs.kinds.registry")
    assert loaded & {"numba", "numpy", "redis", "rq"} == set()


def test_a_worker_preloads_all_that_the_kinds_import_later():
    modules = [inspect.getmodule(kind) for kind in REGISTERED]
    needed = {name for module in modules for name in imports_inside_functions(module)}
    loaded = modules_after("from treeproof_store.jobs.worker.main import warm_up; warm_up()")
    assert needed - loaded == NOT_PRELOADED

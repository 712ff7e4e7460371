"""The conventions of CONTRIBUTING.md that a program can check."""

import ast
import re
import string
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = "app", "domain", "persistence", "resources", "solver"
SOURCE = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
}
TEMPLATES = {"msg": 1, "tr": 1, "msg_n": 2, "tr_n": 2}  # how many of the first arguments are templates
SENTENCE = re.compile(r"(^|[.:] )([A-Z][a-z]*|\{\}) .*\b[a-z]+ [a-z]+\b.*[.?]$")
NOT_FOR_USERS = "resources/catalogues.py", "resources/demo.py", "resources/make_base_map.py"


def called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def message_calls():
    for name, tree in SOURCE.items():
        for node in ast.walk(tree) if name != "domain/messages.py" else ():
            if called(node) in TEMPLATES:
                yield f"{name}:{node.lineno}", node, node.args[: TEMPLATES[called(node)]]


def test_no_folder_has_over_16_files():
    files = (path for package in (*PACKAGES, "tests", "benchmarks") for path in (ROOT / package).rglob("*.py"))
    sizes = Counter(path.parent for path in files if path.name != "__init__.py")
    assert [folder for folder, size in sizes.items() if size > 16] == []


def test_a_type_name_is_defined_once():
    places = defaultdict(list)
    for name, tree in SOURCE.items():
        for node in tree.body:
            targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", None)]
            defined = node.name if isinstance(node, ast.ClassDef) else getattr(targets[0], "id", "")
            if re.match(r"_?[A-Z].*[a-z]", defined):
                places[defined.lstrip("_")].append(name)
    assert len(places) > 300
    assert {defined: names for defined, names in places.items() if len(names) > 1} == {}


def test_templates_are_literals_that_a_translator_can_be_given():
    calls = list(message_calls())
    assert len(calls) > 1000
    assert [at for at, _, templates in calls if not all(isinstance(t, ast.Constant) for t in templates)] == []


def test_text_that_is_worded_at_once_has_a_value_for_each_placeholder():
    lacking = []
    for at, call, templates in message_calls():
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if len(templates) > 1 else set())
        fields = {field for t in templates for _, field, _, _ in string.Formatter().parse(t.value) if field is not None}
        is_complete = called(call).startswith("msg") or None in given or fields <= given
        if not (is_complete and all(map(str.isidentifier, fields))):
            lacking.append(at)
    assert lacking == []


def test_no_sentence_bypasses_the_catalogue():
    def sentences(node):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        is_for_programmers = isinstance(node, ast.Assert) or called(node) in ("RuntimeError", "TypeError", "ValueError")
        if is_docstring or is_for_programmers or called(node) in TEMPLATES:
            return
        if isinstance(node, ast.JoinedStr | ast.Constant):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            if SENTENCE.search("".join(str(p.value) if isinstance(p, ast.Constant) else "{}" for p in parts)):
                yield node.lineno
        else:
            for child in ast.iter_child_nodes(node):
                yield from sentences(child)

    checked = {name: tree for name, tree in SOURCE.items() if name not in NOT_FOR_USERS}
    assert [f"{name}:{line}" for name, tree in checked.items() for line in sentences(tree)] == []

import pytest
from reference import shape

import explorer
from explorer.core import Create, Forest, History, Insert
from explorer.core.interface import version_for
from explorer.formats.script import script_for


def lopsided(engine):
    string = Forest(engine, seed=1).make_string("")
    for char in "abracadabra😀":
        string = string + char
    return string + string[:5]


def test_a_string_of_a_version_is_found_there():
    history = History(Forest("avl"))
    version = history.apply(history.root, [Create("s", "one"), Create("t", "two")])
    history.apply(version, Insert("s", 0, "x"))
    assert version_for(version.strings["t"]) == (version, "t", True)


@pytest.mark.parametrize("engine", ["avl", "grammar", "splay"])
def test_a_lone_string_keeps_its_shape_and_can_be_traced_and_saved(engine, tmp_path):
    string = lopsided(engine)
    version, name, exact = version_for(string)
    shown = version.strings[name]
    assert (shape(shown.root), exact) == (shape(string.root), True)
    assert version.history.forest is not string._forest
    assert len(version.new_nodes()) == string.node_count()
    assert version.trace()[-1].kind == version.trace(expand=True)[-1].kind == "done"
    version.history.apply(version, Insert(name, 1, "!"))
    explorer.save(version.history, tmp_path / "a.feavl")
    assert str(explorer.load(tmp_path / "a.feavl").versions[2].strings[name]) == str(
        string.insert(1, "!")
    )
    script = {}
    exec(script_for(version), script)
    assert str(script["version"].strings[name]) == str(string)


@pytest.mark.parametrize("engine", ["avl", "grammar"])
def test_a_string_too_long_to_spell_is_put_together_from_its_nodes(engine):
    string = (lopsided(engine) * 10**10).insert(77, "!")
    version, name, exact = version_for(string)
    shown = version.strings[name]
    assert (list(version.strings), exact) == ([name], engine == "grammar")
    assert (len(shown), shown.fingerprint()) == (len(string), string.fingerprint())


@pytest.mark.parametrize(("engine", "text"), [("array", "abc"), ("avl", ""), ("grammar", "")])
def test_strings_without_nodes_to_draw(engine, text):
    version, name, _ = version_for(Forest(engine).make_string(text))
    assert str(version.strings[name]) == text
    assert version.history.forest.engine != "array"

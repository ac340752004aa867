import pytest

from explorer.scene.palette import DARK, LIGHT
from explorer.scene.primitives import Text
from explorer.scene.tree.characters import in_cell, on_node


def label(text):
    return Text(20, 30, text, "#ffffff", 12)


@pytest.mark.parametrize("palette", [LIGHT, DARK], ids=["light", "dark"])
@pytest.mark.parametrize(("char", "drawn"), [("🇦", "A"), ("🇿", "Z"), ("👍", "👍"), ("⭐", "⭐")])
def test_what_a_font_colours_stands_on_a_plain_plate(palette, char, drawn):
    plate, text = on_node(label(char), palette)
    assert (plate.x, plate.y, plate.fill) == (20, 30, palette.card)
    assert (text.text, text.colour) == (drawn, palette.text)


@pytest.mark.parametrize("text", ["N", "今", "␣", "↵", "^Z", "X12", "🇳🇴"])
def test_other_labels_are_left_alone(text):
    assert on_node(label(text), LIGHT) == in_cell(label(text), LIGHT) == [label(text)]

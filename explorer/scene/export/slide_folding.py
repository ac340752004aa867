"""A step's picture on a slide: where the window would shrink its type, more of it is folded."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from explorer.scene.primitives import Room
from explorer.scene.queries.query_picture import QueryFrame, QueryPicture
from explorer.scene.steps.content import StepContent
from explorer.scene.steps.film import Frame, Picture
from explorer.scene.steps.step_picture import StepFrame, StepPicture


def folded_to_fit(frame: Frame, room: Room) -> Frame:
    """The fullest form of the frame that keeps its type, or else the one that comes nearest."""
    tried = []
    for form in _forms(frame):
        if (scale := _scale(form.picture(room))) > 0.999:
            return form
        tried.append((scale, form))
    return max(tried, key=lambda pair: pair[0])[1]


def _scale(picture: Picture) -> float:
    if isinstance(picture, QueryPicture):
        return min(picture.scale, _scale(picture.trees))
    return picture.layout.scale if isinstance(picture, StepPicture) else 1.0


def _tight(content: StepContent) -> StepContent:
    return replace(content, tight=True)


def _unopened(content: StepContent) -> StepContent:
    """What the sentence names stays, but not the children that it only speaks of."""
    return replace(content, opened=[])


def _unnamed(content: StepContent) -> StepContent:
    """What the sentence names is lit if it is drawn, and else the fold that holds it is ringed."""
    holders = {above.key for place in content.named for above in place.upwards()}
    lit = content.lit | {place.key for place in content.named}
    return replace(content, named=[], lit=lit, wanted=content.wanted | holders)


_FOLDS: tuple[Callable[[StepContent], StepContent], ...] = _tight, _unopened, _unnamed


def _forms(frame: Frame) -> Iterator[Frame]:
    if not isinstance(frame, StepFrame | QueryFrame):
        yield frame
        return
    for fold in _FOLDS:
        frame = replace(frame, content=fold(frame.content))
        if isinstance(frame, StepFrame) and frame.like:
            frame = replace(frame, like=fold(frame.like))
        yield frame

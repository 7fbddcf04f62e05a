"""A question with a number for an answer."""

from typing import Any

import panel as pn
import param
from markupsafe import Markup

from seaspec.dashboard.components.controls import LONGEST_FIELD, button, dressed, tie
from seaspec.dashboard.components.layout import View, box
from seaspec.dashboard.components.prose import Prose, bullets
from seaspec.dashboard.state.questions import Question
from seaspec.dashboard.state.visitor import Visitor


class QuestionView(View):
    """The answer is marked again whenever the figures change, so a mark is never out of date."""

    typed = param.String()
    asked_for_hint = param.Boolean()
    asked_for_mark = param.Boolean()

    def __init__(self, visitor: Visitor, question: Question) -> None:
        super().__init__()
        self._question = question
        self._reply = Prose()
        unit = question.quantity.unit
        label = f"Your answer, in {unit}" if unit not in ("", "times") else "Your answer"
        field = pn.widgets.TextInput(label=label, max_length=LONGEST_FIELD, **dressed("inline"))
        controls = box(
            tie(visitor, field, lambda: self.typed, lambda typed: self.param.update(typed=typed)),
            button(visitor, "Check", lambda: self.param.update(asked_for_mark=True), primary=True),
            button(visitor, "Hint", lambda: self.param.update(asked_for_hint=not self.asked_for_hint)),
            kind="row",
        )
        self.layout = box(Prose(question.ask, kind="lesson"), controls, self._reply)

    def draw(self, result: Any) -> None:
        self._answer()

    @param.depends("typed", "asked_for_hint", "asked_for_mark", watch=True)
    def _answer(self) -> None:
        remark = Markup()
        needs_hint = self.asked_for_hint
        if self.typed.strip() or self.asked_for_mark:
            mark = self._question.mark(self.typed, self.result.recovery)
            remark = bullets([mark.remark], "notes" if mark.is_right else "warnings")
            needs_hint = needs_hint or not mark.is_right
        self._reply.display(
            Markup('<div role="status">{}</div>').format(remark), self._question.hint if needs_hint else ""
        )

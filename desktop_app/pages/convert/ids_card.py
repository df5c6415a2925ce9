"""The one question about IDs that are written alike."""

from functools import partial

from desktop_app.pages.convert.asking import AskingCard, ReplyButton
from desktop_app.pages.convert.draft import ConversionDraft
from desktop_app.pages.convert.wording import some
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.text import Label

_MOST_PAIRS = 6


class IdsCard(AskingCard):
    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__("warning")
        self._draft = draft
        pairs = (
            f'"{each.text}" and "{each.usual}"' for each in draft.prepared.plan.roles.alike_ids
        )
        self.text = Label(
            f"These IDs differ only in case, spaces or leading zeros: {some(pairs, _MOST_PAIRS)}."
        )
        self.setAccessibleName(self.text.text())
        self.replies = [
            ReplyButton("Each pair is one person", partial(self._reply, True)),
            ReplyButton("They are different people", partial(self._reply, False)),
        ]
        layout = column(Label("A question", "strong"), self.text, row(*self.replies), spacing=6)
        layout.setContentsMargins(12, 10, 12, 10)
        self.setLayout(layout)

    def _reply(self, are_one: bool) -> None:
        self._draft.change(lambda now: now.choices.with_recipe(merge_ids=are_one))

"""The Crosswalks page, with the worked example of Tulsky 2019."""

from desktop_app.pages.crosswalks.page import CrosswalksPage
from tools.screenshots.studio import Studio


def take(studio: Studio) -> None:
    page = studio.window.show_page("crosswalks")
    assert isinstance(page, CrosswalksPage)
    page.picker.select("promis_ped_mobility")
    page.card.score.setText("55")
    studio.save("crosswalks")

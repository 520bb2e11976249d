import base64
import io
import sys

import pytest
from PIL import Image

from reldsl.display import style
from reldsl.errors import SpecError


def a_figure(title="R"):
    figure = style.new_figure(4, 2)
    axes = style.tidy(figure.subplots())
    axes.plot([0, 1], [1, 0], color=style.COLOURS["reliability"])
    axes.fill_between([0, 1], [1, 0], color="#F4F8FC")
    axes.set_title(style.literal(title), family=style.fonts_for(title))
    return figure


def test_a_png_has_a_palette_and_white_paper():
    image = Image.open(io.BytesIO(style.png_of(a_figure())))
    assert (image.mode, image.size) == ("P", (4 * style.DPI, 2 * style.DPI))
    assert image.convert("RGBA").getpixel((0, 0)) == (255, 255, 255, 255)


def test_pyplot_never_knows_of_a_figure():
    pyplot = sys.modules.get("matplotlib.pyplot")
    before = pyplot and pyplot.get_fignums()
    assert a_figure().canvas.manager is None
    assert (pyplot and pyplot.get_fignums()) == before


def test_a_notebook_gets_the_png_its_width_and_the_text_alternative():
    picture = style.Picture(a_figure(), "A falling line.")
    data, metadata = picture._repr_mimebundle_()
    assert base64.b64decode(data["image/png"]) == picture.png
    assert data["text/plain"] == "A falling line."
    assert metadata["image/png"]["width"] == 4 * 96


def test_the_text_alternative_stays_text_in_a_page():
    assert 'alt="&quot;&gt;&lt;b&gt;"' in style.Picture(a_figure(), '"><b>').html()


@pytest.mark.filterwarnings("error")
def test_any_title_draws_without_a_warning():
    assert style.png_of(a_figure("$x_^$ λ 泵")) != style.png_of(a_figure(""))


def test_a_character_that_no_font_has_is_shown_by_its_code():
    assert style.drawable("λ\U000effff") == "λ‹EFFFF›"


@pytest.mark.parametrize("as_png", [False, True])
@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_saving(tmp_path, name, start, as_png):
    style.Picture(style.png_of(a_figure()) if as_png else a_figure(), "A line.").save(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(("name", "message"), [("a.gif", "`.png`, `.svg` or `.pdf`"), ("no/a.png", "Check its folder")])
def test_saving_refused(tmp_path, name, message):
    with pytest.raises(SpecError, match=message):
        style.Picture(a_figure(), "A line.").save(tmp_path / name)

"""The templates of the HTML pages. Each page is one file that needs no script and no network."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from reldsl.display.markup import html_of, with_code


def environment() -> Environment:
    """Only the instructor's texts go through `markdown`. Students' text is escaped by the templates."""
    templates = Environment(
        loader=PackageLoader("reldsl.coursework"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters.update(
        markdown=lambda text: Markup(html_of(text)), with_code=lambda text: Markup(with_code(text))
    )
    return templates

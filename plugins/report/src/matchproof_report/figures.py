"""Plugins' figures, each made an image so that nothing in it can reach the rest of the page."""

import base64
import warnings
from typing import NamedTuple
from xml.etree import ElementTree

import matchproof as mp
from matchproof.wording import quote

_SVG = "http://www.w3.org/2000/svg"


class Picture(NamedTuple):
    """A figure as a data address or, if it failed, why."""

    title: str
    address: str = ""
    fault: str = ""


def drawn(result: mp.Result) -> list[Picture]:
    """Draw each installed figure that has something to show. One that fails gives a warning."""
    pictures = []
    for figure in mp.installed(mp.Figure):
        try:
            svg = figure.draw(result)
            if svg is not None:
                pictures.append(Picture(figure.title, _address(svg)))
        except Exception as error:
            fault = f"the figure {figure.name} could not be drawn: {quote(error)}"
            warnings.warn(f"{fault}. Mend its plugin.", mp.PluginWarning, stacklevel=2)
            pictures.append(Picture(figure.title, fault=fault))
    return pictures


def _address(svg: str) -> str:
    root = ElementTree.fromstring(svg.strip())
    if root.tag == "svg":  # Inside HTML that would do, but an image needs its namespace.
        root.set("xmlns", _SVG)
        svg = ElementTree.tostring(root, "unicode")
    elif root.tag != f"{{{_SVG}}}svg":
        raise ValueError(f"it gave <{root.tag}>, not <svg>")
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.strip().encode()).decode()}"

"""Our XSD: as libxml2's validator, and as an outline of what may stand where."""

import threading
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from lxml import etree

from .names import local

PATH = Path(__file__).parent / "xsd" / "ghg.xsd"
_XS = "{http://www.w3.org/2001/XMLSchema}"
_threads = threading.local()  # a validator keeps its error log, so threads cannot share one


def errors_against(schema: etree.XMLSchema, root: etree._Element) -> list[str]:
    schema.validate(root)
    return [f"line {e.line}: {e.message}" if e.line else e.message for e in schema.error_log]  # type: ignore[attr-defined]


def schema_errors(root: etree._Element) -> list[str]:
    if not hasattr(_threads, "validator"):
        _threads.validator = etree.XMLSchema(etree.parse(str(PATH)))
    return errors_against(_threads.validator, root)


@dataclass
class Shape:
    """What an element may hold."""

    children: dict[str, "Slot"] = field(default_factory=dict)  # in order
    required: list[str] = field(default_factory=list)
    attributes: dict[str, tuple[str, bool]] = field(default_factory=dict)  # fixed value, required
    values: list[str] = field(default_factory=list)
    base: str = ""  # the built-in type of its text


@dataclass(frozen=True)
class Slot:
    position: int
    most: int | None
    shape: Shape


class _Outliner:
    """Understands what our schema files use: sequences, groups, references and restrictions."""

    def __init__(self) -> None:
        self.globals: dict[tuple[object, ...], etree._Element] = {
            (local(item.tag).endswith("Type") or local(item.tag), root.get("targetNamespace"), item.get("name")): item
            for root in (etree.parse(str(path)).getroot() for path in PATH.parent.glob("*.xsd"))
            for item in root.iterchildren(f"{_XS}*")
        }

    def look_up(self, kind: bool | str, user: etree._Element, name: str) -> etree._Element | None:
        prefix, _, short = name.rpartition(":")
        return self.globals.get((kind, user.nsmap[prefix or None], short))

    def shape(self, element: etree._Element) -> Shape:
        shape = Shape(values=[fixed] if (fixed := element.get("fixed")) else [])
        self.absorb(element, shape)
        return shape

    def absorb(self, item: etree._Element, shape: Shape) -> None:
        if name := item.get("type") or item.get("base"):
            if (definition := self.look_up(True, item, name)) is None:
                shape.base = name.rpartition(":")[2]
            else:
                self.absorb(definition, shape)
        for part in item.iterchildren(f"{_XS}*"):
            kind, reference = local(part.tag), part.get("ref")
            target = self.look_up(kind, part, reference) if reference else part
            assert target is not None, reference
            if kind == "element":
                tag = f"{{{target.getroottree().getroot().get('targetNamespace')}}}{target.get('name')}"
                most = part.get("maxOccurs", "1")
                shape.children[tag] = Slot(
                    len(shape.children), int(most) if most.isdigit() else None, self.shape(target)
                )
                if part.get("minOccurs") != "0":
                    shape.required.append(tag)
            elif kind == "attribute":
                shape.attributes[part.get("name", "")] = part.get("fixed", ""), part.get("use") == "required"
            elif kind == "enumeration":
                shape.values.append(part.get("value", ""))
            else:
                self.absorb(target, shape)


@cache
def outline(root_tag: str) -> Shape:
    outliner, name = _Outliner(), etree.QName(root_tag)
    return outliner.shape(outliner.globals["element", name.namespace, name.localname])

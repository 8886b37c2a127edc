"""Namespaces. "ext:Name" in a mapping is a name of our own; any other is one that EPA documents."""

GHG = "http://www.ccdsupport.com/schema/ghg"
EXT = "urn:ghgrp:extension:1"


def qualified(name: str) -> str:
    return f"{{{EXT}}}{name[4:]}" if name.startswith("ext:") else f"{{{GHG}}}{name}"


def local(tag: str) -> str:
    return tag.rpartition("}")[2]


def is_extension(tag: str) -> bool:
    return tag.startswith(f"{{{EXT}}}")

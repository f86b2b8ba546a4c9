"""Describes the public headers, for scripts/freeze.

    interface.py list          what they declare, as the lines of tests/compatibility/abi.list
    interface.py copy FILE.c   a header with only the declarations that the file uses
"""
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

INCLUDE = Path(__file__).resolve().parent.parent / "core" / "include"
HEADERS = sorted(path.name for path in (INCLUDE / "lode").glob("*.h"))
INCLUDES = [f"#include <lode/{name}>" for name in HEADERS]
PUBLIC_NAME = r"\b(?:lode|LODE)_\w+"
NUMBER = r"#define (\w+) [(\w<) ]+$"

Node = dict[str, Any]
# A line of the list, perhaps with %llu for a number, and the C expression that gives it.
Fact = tuple[str, str | None]


def text_of(header: str) -> str:
    return (INCLUDE / "lode" / header).read_text()


def declarations(header: str, seen: set[str]) -> Iterator[str]:
    """In the order in which a compiler meets them. Each starts in the first column."""
    if header in seen:
        return
    seen.add(header)
    text = re.sub(r"/\*.*?\*/", "", text_of(header), flags=re.DOTALL)
    for part in re.split(r"\n(?=[^\s{}])", text):
        if included := re.match(r"#include <lode/(.*)>", part):
            yield from declarations(included[1], seen)
        elif part.strip() and not re.match(r"#ifndef|#endif|#define \w+_H\s*$", part):
            yield part.strip()


def all_declarations() -> list[str]:
    seen: set[str] = set()
    return [part for header in HEADERS for part in declarations(header, seen)]


def names_declared(part: str) -> set[str]:
    if part.startswith("#define"):
        return set(re.findall(PUBLIC_NAME, part)[:1])
    if re.match(r"(typedef )?enum \w* ?{", part):
        return set(re.findall(PUBLIC_NAME, part))
    if part.startswith("typedef"):
        return set(re.findall(r"\(\*(lode_\w+)\)", part) or re.findall(PUBLIC_NAME, part)[-1:])
    return set(re.findall(r"\b(lode_\w+)\(", part)[:1])


def copy_for(source: str) -> str:
    parts = all_declarations()
    used = set(re.findall(PUBLIC_NAME, source))
    chosen: list[str] = []
    while more := [part for part in parts if part not in chosen and names_declared(part) & used]:
        chosen += more
        used |= set(re.findall(PUBLIC_NAME, "\n".join(more)))
    system = sorted({part for part in parts if part.startswith("#include")})
    return "\n\n".join(["\n".join(system)] + [part for part in parts if part in chosen])


def may_grow(name: str, fields: list[Node]) -> bool:
    """Vtables and the descriptor say how large they are. Of other structs, the comment tells."""
    text = re.sub(r"\n \*(?!/)", "", "".join(map(text_of, HEADERS)))
    return (
        name == "lode_plugin"
        or fields[0]["type"]["qualType"] == "lode_component"
        or re.search(rf"grows at the end[^\n]*\ntypedef struct {name} {{", text) is not None
    )


def field_facts(struct: str, record: Node, within: str = "") -> Iterator[Fact]:
    unnamed = record
    for node in record["inner"]:
        if node["kind"] == "RecordDecl":
            unnamed = node
        elif node["kind"] == "FieldDecl" and not node["name"].startswith("reserved"):
            field, its_type = within + node["name"], node["type"]["qualType"]
            if "(unnamed" in its_type:
                yield from field_facts(struct, unnamed, field + ".")
            else:
                yield f"FIELD({struct}, {field}, %llu, {its_type})", f"offsetof({struct}, {field})"


def struct_facts(name: str, record: Node) -> Iterator[Fact]:
    if not may_grow(name, [node for node in record["inner"] if node["kind"] == "FieldDecl"]):
        yield f"SIZE({name}, %llu)", f"sizeof({name})"
    yield from field_facts(name, record)


def node_facts(node: Node, before: Node) -> Iterator[Fact]:
    name = node.get("name", "")
    if node["kind"] == "EnumDecl":
        for constant in node["inner"]:
            if constant.get("name", "").startswith("LODE_"):
                yield f"VALUE({constant['name']}, %llu)", constant["name"]
    elif name.startswith("lode_") and node["kind"] == "FunctionDecl":
        sort = "INLINE" if node.get("storageClass") == "static" else "EXPORT"
        yield f"{sort}({name}, {node['type']['qualType']})", None
    elif name.startswith("lode_") and node["kind"] == "TypedefDecl":
        if before.get("completeDefinition") and before.get("name", name) == name:
            yield from struct_facts(name, before)
        else:
            yield f"TYPE({name}, {node['type']['qualType']})", None


def facts() -> Iterator[Fact]:
    for line in INCLUDES:
        yield line, None
    for part in all_declarations():
        if number := re.match(NUMBER, part):
            yield f"VALUE({number[1]}, %lluU)", number[1]
        elif macro := re.match(r"#define (\w+)", part):
            yield f"MACRO({macro[1]})", None
    nodes = json.loads(clang("", "-fsyntax-only", "-Xclang", "-ast-dump=json"))["inner"]
    for before, node in zip(nodes, nodes[1:]):
        yield from node_facts(node, before)


def clang(source: str, *flags: str) -> bytes:
    command = ["clang", "-std=c11", f"-I{INCLUDE}", "-x", "c", "-", *flags]
    return subprocess.check_output(command, input="\n".join(INCLUDES + [source]).encode())


def listing() -> str:
    calls = "".join(
        f'printf("{line}\\n", (unsigned long long)({number}));' if number else f'puts("{line}");'
        for line, number in facts()
    )
    with tempfile.TemporaryDirectory() as folder:
        clang(f"#include <stdio.h>\nint main(void) {{ {calls} }}", "-o", f"{folder}/list")
        return subprocess.check_output([f"{folder}/list"], text=True).rstrip()


if __name__ == "__main__":
    print(listing() if sys.argv[1] == "list" else copy_for(Path(sys.argv[2]).read_text()))

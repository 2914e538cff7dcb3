"""Checks what no compiler sees, since it looks at one translation unit at a time.

1. No two files define the same type, or the same inline function or variable. The linker would
   silently keep one of them for both, which is undefined behaviour (the one-definition rule).
2. The picture of the layers in docs/architecture.md names every folder of C++, and each #include
   leads to a lower row of it.
3. The engine names no command-line flag.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

Sources = Mapping[str, str]  # The text of each C++ file, by its path from the project's root.

TOKEN = re.compile(r"""
    //[^\n]* | /\*.*?\*/                      # Comments
  | ^[ \t]*\#(?:[^\n]*\\\n)*[^\n]*            # The preprocessor
  | R"(\w*)\(.*?\)\1" | "(?:\\.|[^"\\\n])*"   # Strings
  | \d[\w'.]* | '(?:\\.|[^'\\])+'             # Numbers and characters
  | \w+ | :: | \S
""", re.VERBOSE | re.DOTALL | re.MULTILINE)
# interpreter/syntax/ only keeps the path of a released header.
UNLAYERED = ("tests/", "examples/", "interpreter/syntax/")
INCLUDE = re.compile(r'^#include "([^"]+)"', re.MULTILINE)
FLAG = re.compile(r"(?<![\w!-])--[a-z]{2}|[ (]-[A-Z]\b")
# These are matched against a declaration's tokens, joined by spaces, up to its `{`, `=` or `;`.
DECORATION = re.compile(r"\[ \[ .*? \] \] |(?:alignas|TARRY_\w+) (?:\( .*\) )?")
TYPE = re.compile(r"(?:template < .* > )?(?:class|struct|union|enum(?: class)?) "
                  r"(\w+(?: :: \w+)*)(?: final)?(?: : .*)?")
INLINE = re.compile(r"(?:inline|constexpr) [^(]*?(\w+)( \(.*\))?(?: const| noexcept)*")


def tokens(text: str) -> Iterator[str]:
    for match in TOKEN.finditer(text):
        if not match[0].lstrip().startswith(("//", "/*", "#")):
            yield match[0]


def defined_name(declaration: str, ending: str) -> str | None:
    declaration = DECORATION.sub("", declaration)
    if ending == "{" and (match := TYPE.fullmatch(declaration)):
        return match[1].replace(" ", "")
    if ending != ";" and (match := INLINE.fullmatch(declaration)):
        if match[2] is None:  # A variable that is only constexpr is private to its file.
            return match[1] if declaration.startswith("inline") else None
        types = re.sub(r"(?<![(,]) \w+(?= [,)])", "", match[2])  # Parameters' names do not matter.
        return match[1] + types.replace(" ", "")
    return None


def definitions(text: str) -> Iterator[str]:
    """The full names of what a file defines that other files could define too."""
    namespaces: list[str] = []  # An anonymous one is empty.
    declaration: list[str] = []
    depth = parentheses = 0  # Of the braces inside the innermost namespace.
    for token in tokens(text):
        if depth > 0:
            depth += {"{": 1, "}": -1}.get(token, 0)
            continue
        parentheses += {"(": 1, ")": -1}.get(token, 0)
        if parentheses > 0 or token not in "{}=;":
            declaration.append(token)
            continue
        if token == "}":
            namespaces.pop()
        elif token == "{" and "namespace" in declaration[:2]:
            namespaces.append("".join(w for w in declaration if w not in ("inline", "namespace")))
        else:
            depth += token == "{"
            name = defined_name(" ".join(declaration), token)
            if name and all(namespaces):
                yield "::".join([*namespaces, name])
        declaration = []


def repeated_definitions(sources: Sources) -> Iterator[str]:
    places = defaultdict(set)
    for path, text in sources.items():
        for name in definitions(text):
            places[name].add(path)
    for name, paths in sorted(places.items()):
        if len(paths) > 1:
            yield f"{name} is defined in both {' and '.join(sorted(paths))}"


def read_layers(architecture: str) -> dict[str, int]:
    """The row of each folder in the page's first picture. A row may start with a parent folder."""
    picture = architecture.split("```")[1]
    layers, parent = {}, ""
    for row, line in enumerate(picture.splitlines()):
        cells = [re.findall(r"[\w/]+/(?!\w)|\*", cell) for cell in line.split("│")[1:3]]
        if len(cells) < 2:
            continue
        parent = cells[0][0] if cells[0] else parent
        for folder in cells[1]:
            layers[parent + folder.strip("*")] = row
    return layers


def upward_includes(sources: Sources, layers: Mapping[str, int]) -> Iterator[str]:
    def folder_of(path: str) -> str:
        """A folder that is not in the picture belongs to its parent, if that is not at the top."""
        folder = path[:path.rfind("/") + 1]
        parents = [known for known in layers if folder.startswith(known) and known.count("/") > 1]
        return folder if folder in layers else max(parents, key=len, default=folder)

    product = {path: text for path, text in sources.items() if not path.startswith(UNLAYERED)}
    folders = {folder_of(path) for path in product}
    for folder in sorted(folders - layers.keys()):
        yield f"docs/architecture.md: the picture lacks {folder}"
    for folder in sorted(layers.keys() - folders - {"proto/"}):
        yield f"docs/architecture.md: the picture has {folder}, which holds no C++"
    for path, text in product.items():
        own = folder_of(path)
        for header in INCLUDE.findall(text):
            other = folder_of(header)
            if own == other or own not in layers or other not in layers:
                continue
            # The driver implements the engine's public headers.
            if other == "interpreter/" and own.startswith("interpreter/driver/"):
                continue
            # The debugger implements one of them.
            if header == "interpreter/debugging.h" and own == "interpreter/debug/":
                continue
            if layers[other] <= layers[own]:
                yield f"{path}: {header} is not in a lower layer"


def flags_in_engine(sources: Sources) -> Iterator[str]:
    for path, text in sources.items():
        if path.startswith("interpreter/"):
            for token in tokens(text):
                if token.startswith('"') and FLAG.search(token):
                    yield f"{path}: {token} names a flag; take it from SettingNames"


def faults(sources: Sources, architecture: str) -> list[str]:
    return [*repeated_definitions(sources), *upward_includes(sources, read_layers(architecture)),
            *flags_in_engine(sources)]

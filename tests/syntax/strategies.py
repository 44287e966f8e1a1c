"""Generated XML, and generated edits to it."""

from hypothesis import strategies as st

NAMES = st.sampled_from(["target", "echo", "a", "x.y-z", "é"])
TEXT = st.lists(
    st.sampled_from(
        ["a", " ", "\n", "\r\n", "\r", "\t", ",", ">", "/", "=", "😀", "\u2028", "&amp;", "&#10;", "&#x1F600;"]
    ),
    max_size=5,
).map("".join)
FILLER = st.one_of(
    TEXT,
    st.sampled_from(["", "\n  ", "\n    ", "<!-- <target name='no'/> -->", "<![CDATA[<a>&x;\r\n]]>", "<?pi <a> ?>"]),
)
FRAGMENTS = st.sampled_from(
    [
        *"<>/\"'=& \n\rx,",
        *["", "", "\n  ", "<a", "<a>", "</a>", "<a/>", "/>", "<target>", "</target>", "</project>", "<project>"],
        *["<!--", "-->", "<![CDATA[", "]]>", "<?", "?>", ' b="', "&amp;", "😀", '<target name="t" depends="'],
    ]
)


@st.composite
def attributes(draw):
    parts = []
    for name in draw(st.lists(st.sampled_from(["name", "depends", "b"]), unique=True)):
        quote, other = draw(st.permutations("\"'"))
        value = draw(TEXT) + draw(st.sampled_from(["", other]))
        space, equals = draw(st.sampled_from([" ", "\n  "])), draw(st.sampled_from(["=", " = "]))
        parts.append(f"{space}{name}{equals}{quote}{value}{quote}")
    return "".join(parts)


@st.composite
def elements(draw, depth=2):
    name, inside = draw(NAMES), draw(attributes())
    if draw(st.booleans()):
        return f"<{name}{inside}/>"
    children = draw(st.lists(elements(depth - 1), max_size=2)) if depth else []
    return f"<{name}{inside}>{''.join(draw(FILLER) + child for child in children)}{draw(FILLER)}</{name} >"


@st.composite
def documents(draw):
    between = draw(st.sampled_from([st.just("\n  "), st.just(""), FILLER]))
    content = "".join(draw(between) + child for child in draw(st.lists(elements(), max_size=5)))
    return (
        f"{draw(st.sampled_from(['', '<!-- <a> -->' + chr(10)]))}<project{draw(attributes())}>{content}\n</project>\n"
    )


def edits(fragments=FRAGMENTS):
    """Each is a place, as a share of the text, a length to delete, and a text to insert."""
    places = st.integers(0, 997).map(lambda number: number * 389 % 997 / 997)
    return st.lists(st.tuples(places, st.sampled_from([0, 0, 0, 1, 1, 3, 20]), fragments), min_size=1, max_size=8)


def placed(edit, text):
    share, length, inserted = edit
    start = int(share * len(text))
    return start, min(start + length, len(text)), inserted

"""What the recorded cases cannot show of expressions: unknowns, and the parsers under random input."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.dialects.msbuild.expressions.conditions import holds
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.expansion import expand, expand_items
from targetlens.dialects.msbuild.expressions.globs import pattern_of
from targetlens.dialects.msbuild.expressions.holes import hole, known_part, reason_of
from targetlens.dialects.msbuild.expressions.item_syntax import split_list
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown
from tests.msbuild.loading import UNKNOWN, items, load, properties

PROJECT = load(
    properties(U=UNKNOWN, Word="abc", Partly="x;$(U)", Version="1.2")
    + items(
        '<Sure Include="a;b" Kind="k" /><Some Include="a;$(U)" /><Doubtful Include="a" Kind="k" Condition="$(U)" />'
        '<Vague Include="a" Kind="$(U)" />'
    )
)


def scope():
    return PROJECT.scope(PROJECT.entry)


def truth(condition):
    found = holds(condition, scope())
    return None if isinstance(found, Unknown) else found


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("'$(U)' == ''", None),
        ("'$(U)' == '$(U)'", None),
        ("'$(U)' == 'a' and false", False),
        ("false and '$(U)' == 'a'", False),
        ("'$(U)' == 'a' or true", True),
        ("'$(U)' == 'a' or false", None),
        ("!('$(U)' == 'a')", None),
        ("$(U) > 1", None),
        ("$(U) and '$(Word)' > 1", None),
        ("Exists('$(U)')", None),
        ("Exists('absent;$(U)')", False),
        ("HasTrailingSlash('$(U)')", None),
        ("'$(Partly)' != ''", True),
        ("'$(U.Length)' == '0'", None),
        ("'$(Word.Replace($(U), `a`))' == ''", None),
        ("'@(Some)' != ''", True),
        ("@(Some->Count()) == 1", None),
        ("'@(Doubtful)' != ''", None),
        ("'@(Doubtful)@(Doubtful)' != ''", None),
        ("'@(Doubtful->WithMetadataValue('Kind', 'other'))' == ''", True),
        ("'@(Vague)' != ''", True),
        ("@(Vague->AnyHaveMetadataValue('Kind', 'k'))", None),
        ("@(Some->AnyHaveMetadataValue('Identity', 'a'))", True),
    ],
)
def test_a_condition_has_three_values(condition, expected):
    assert truth(condition) is expected


def test_the_known_entries_of_a_list_outlive_an_unknown_one():
    first, middle, last = PROJECT.names("A;$(U);B", PROJECT.entry)
    assert (first, last) == ("A", "B")
    assert isinstance(middle, Unknown)


def test_a_list_that_was_perhaps_added_to_keeps_its_entries():
    body = properties(Steps="A;B") + f'<PropertyGroup Condition="{UNKNOWN}"><Steps>$(Steps);C</Steps></PropertyGroup>'
    project = load(body)
    assert project.names("$(Steps)", project.entry)[:2] == ["A", "B"]
    assert isinstance(project.value("Steps"), Unknown)


@pytest.mark.parametrize(
    ("condition", "advice"),
    [("'a' = 'b'", "=="), ('"a" == "b"', "quoted with '"), ("true && true", "'and'"), ("'a' ==", "a value")],
)
def test_a_broken_condition_says_what_is_wrong(condition, advice):
    with pytest.raises(ExpressionError, match=advice):
        truth(condition)


SLASH, COLON = "$([System.IO.Path]::DirectorySeparatorChar)", "$([System.IO.Path]::PathSeparator)"
PATHS = load(properties(P="/a:b/c/") + items('<I Include="x/../a.cs" M="1" /><I Include="b" />'))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"$(P.Split({SLASH}, {COLON}))", "a;b;c;"),
        (f"$(P.Trim({SLASH}, {COLON}))", "a:b/c"),
        ("$(P.Split('/:', 3))", "a;b/c/"),
        ("$(P.Split('/', 1).Length)", "1"),
        ("$(P.Insert(0, $(P.Length)))", "7/a:b/c/"),
        ("$(P.get_Chars(1))", "a"),
        ("$(P.PadLeft(9, $([System.Convert]::ToChar('0'))))", "00/a:b/c/"),
        ("$([System.String]::Format('{0,3}|{1,-3}|{0:D2}', 7, b))", "  7|b  |7"),
        ("$([System.String]::CompareOrdinal(a, B))", "31"),
        ("$([MSBuild]::Add(null, 4))", "4"),
        ("$([System.Math]::Round(2.5, System.MidpointRounding.AwayFromZero))", "3"),
        ("$([System.Math]::Truncate(-2.7))", "-2"),
        ("$([System.Convert]::ToBoolean(' TRUE')) $([System.Double]::Parse(1.50))", "True 1.5"),
        ("$([System.OperatingSystem]::IsBrowser())", "False"),
        ("$([System.IO.Path]::TrimEndingDirectorySeparator($(P)))", "/a:b/c"),
        ("$([System.IO.Path]::TrimEndingDirectorySeparator(/))", "/"),
        ("$([System.IO.Path]::EndsInDirectorySeparator($(P)))", "True"),
        ("@(I->'%(M)'->'m%(Identity)')", "m1;"),
        ("@(I->'%(M)'->Filename()->Count())", "1"),
        ("@(I->DirectoryName())", "/project/x/..;/project"),
        ("@(I->GetPathsOfAllDirectoriesAbove())", "/;/project"),
    ],
)
def test_rarer_forms_of_calls(text, expected):
    assert PATHS.expand(text, PATHS.entry) == expected


@pytest.mark.parametrize("text", ["$(P.Trim(a, b))", "$(P.Split(a, b, c))", "@(I->Metadata(''))"])
def test_calls_that_msbuild_refuses(text):
    with pytest.raises(ExpressionError):
        expand(text, PATHS.scope(PATHS.entry))


def test_what_is_combined_with_an_item_is_no_list():
    assert PATHS.names("@(I->Combine('p;q'))", PATHS.entry) == ["x/../a.cs/p;q", "b/p;q"]


PIECES = [
    *"$@%()'\"`[].,;!=<>\\/*? \n-",
    *["$(", "@(", "%(", "->", "::", "==", " and ", " or ", "Exists(", "null", "%3B", "%00", "0x", "1", "1.2", "true"],
    *["Word", "U", "Version", "Sure", "Some", "Kind", "Identity", "$(Word)", "@(Sure)", "%(Kind)", "$(U)", "é"],
    *["[MSBuild]::", "[System.String]::", "Add(", "Copy(", ".Substring(", ".Split(", ".Length", "Count()", "Metadata("],
    *["Combine(", "DirectoryName()", "Distinct()", "WithMetadataValue(", "Trim(", "Format(", "{0,2}", "'%(Kind)'"],
]
SOUP = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
WRAPPED = st.tuples(st.sampled_from(["{}", "$({})", "$(Word{})", "@(Sure{})", "@(Some->{})", "'{}' == ''"]), SOUP)


@given(WRAPPED, st.sampled_from([holds, expand, expand_items]))
def test_any_text_gives_a_value_or_a_clear_error(wrapped, function):
    text = wrapped[0].replace("{}", wrapped[1])
    try:
        found = function(text, scope().seeing(PROJECT.items.items, lambda item_type, key: "m"))
    except (ExpressionError, LimitError) as error:
        assert str(error)
    else:
        assert isinstance(found, {holds: (bool, Unknown), expand: str, expand_items: list}[function])


def _combined(children):
    def join(pair):
        word, parts = pair
        decider, values = word == "or", [value for _, value in parts]
        value = decider if decider in values else None if None in values else not decider
        return f"({f' {word} '.join(text for text, _ in parts)})", value

    negations = children.map(lambda part: (f"!({part[0]})", None if part[1] is None else not part[1]))
    return negations | st.tuples(st.sampled_from(["and", "or"]), st.lists(children, min_size=2, max_size=3)).map(join)


ATOMS = [("true", True), ("'$(Word)'=='ABC'", True), ("1 > 2", False), ("$(Unset) != ''", False), ("$(U)==a", None)]


@given(st.recursive(st.sampled_from(ATOMS), _combined, max_leaves=12))
def test_connectives_follow_three_valued_logic(case):
    assert truth(case[0]) is case[1]


@given(SOUP)
def test_escaped_text_is_inert(text):
    escaped = escape(text)
    assert unescape(escaped) == text
    assert expand(escaped.replace("\\", ""), scope()) == escaped.replace("\\", "")
    assert len(split_list(escaped)) <= 1


@given(SOUP)
def test_the_reason_of_a_hole_is_inert(reason):
    text = f"a{hole(reason)}b"
    assert split_list(unescape(expand(text, scope()))) == [text]
    assert (reason_of(text), known_part(text)) == (reason, "ab")


def _fits(names, parts):
    """The plain definition of a pattern, by trying everything."""
    if not names:
        return not parts
    if names[0] == "**":
        return any(_fits(names[1:], parts[skipped:]) for skipped in range(len(parts) + 1))
    return bool(parts) and _name_fits(names[0], parts[0]) and _fits(names[1:], parts[1:])


def _name_fits(pattern, name):
    if not pattern:
        return not name
    if pattern[0] == "*":
        return any(_name_fits(pattern[1:], name[skipped:]) for skipped in range(len(name) + 1))
    return bool(name) and pattern[0] in ("?", name[0]) and _name_fits(pattern[1:], name[1:])


NAMES = st.sampled_from(["**", "*", "a", "b", "a*", "*b", "*a*", "?", "a*b*a", "*a*a"])


@given(st.lists(NAMES, max_size=4), st.lists(st.text("ab", min_size=1, max_size=4), min_size=1, max_size=5))
def test_a_pattern_matches_as_its_plain_definition_does(names, parts):
    names = ["*", *names]
    expected = _fits([*names, "*"] if names[-1] == "**" else names, parts)
    assert pattern_of("/".join(names), PROJECT.disk).matches("/project/" + "/".join(parts)) is expected

from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.expressions import functions, parser
from targetlens.model import Kind
from targetlens.model.unknown import Unknown
from tests.nant.planning import load

UNKNOWN = "environment::variable-exists('X')"


def expand(text, system="linux"):
    """The text of the result; ? if it is unknown; ! and the code if it fails."""
    project = load(f'<property name="n" value="3"/><property name="result" value={quoteattr(text)}/>', system=system)
    if error := project.load_error():
        return f"!{error.code}"
    value = project.editor.symbol(Kind.PROPERTY, "result").value
    return "?" if isinstance(value, Unknown) else value


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 4", "3"),
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("7.5 % 2", "1.5"),
        ("0.1 + 0.2", "0.3"),
        ("1.0 / 3", "0.333333333333333"),
        ("1000000.0 * 1000000000", "1E+15"),
        ("2147483647 + 1", "-2147483648"),
        ("2147483648 + 1", "2147483649"),
        ("1 == 1.0", "True"),
        ("false < true", "True"),
        ("'é' < 'f'", "True"),
        ("'_' < '1'", "True"),
        ("not ' TRUE '", "False"),
        ("if(n == '3', 'a', nothing)", "a"),
        ("false and no::such(1)", "False"),
        ("'TRUE' or nothing", "TRUE"),
        ("'false' and nothing", "false"),
        ("'false' or 'TRUE'", "True"),
        ("('true' or false) == 'true'", "True"),
        ("string::to-upper('aß',)", "Aß"),
        ("string::get-length(true)", "4"),
        ("string::pad-right('a', 3, '-+')", "a--"),
        ("string::substring('abcd', 1.5, n == '3')", "!invalid-expression"),
        ("string::substring('abcd', 1.5, 1)", "c"),
        ("math::round(2.5) + math::round('3.5')", "6"),
        ("math::floor(-1.5) + math::ceiling(1.2) + math::abs(-2)", "2"),
        ("long::parse('5000000000') / 2", "2500000000"),
        ("double::parse('1e3')", "1000"),
        ("convert::to-int(n) + 1", "4"),
        ("version::parse('1.10') > version::parse('1.9.5')", "True"),
        ("version::get-build(version::parse('1.2'))", "-1"),
        ("datetime::parse('2024-02-28') + timespan::from-days(1.5)", "02/29/2024 12:00:00"),
        ("datetime::get-day-of-week('03/03/2024')", "0"),
        ("datetime::get-days-in-month(1900, 2)", "28"),
        ("timespan::parse('-1.02:03:04.5')", "-1.02:03:04.5000000"),
        ("timespan::get-minutes(timespan::from-seconds(3725))", "2"),
        ("timespan::get-total-hours(timespan::parse('01:30'))", "1.5"),
        ("path::get-directory-name('/a')", "/"),
        ("path::get-extension('a.b/c')", ""),
        ("path::get-path-root('/a/b')", "/"),
        ("directory::get-name('a/b/')", "b"),
        ("directory::get-parent-directory('a/b')", "/project/a"),
        ("project::get-buildfile-uri()", "file:///project/default.build"),
        ("property::get-value('n') + bool::to-string(property::is-readonly('n'))", "3False"),
        ("task::exists('echo')", "True"),
    ],
)
def test_value(expression, expected):
    assert expand(f"${{{expression}}}") == expected


@pytest.mark.parametrize(
    "expression",
    [
        "1 / 0",
        "1 % 0.0",
        "-n",
        "n + 1",
        "1 and true",
        "1 <> 2",
        "n.",
        "1.",
        "'open",
        "9223372036854775808",
        "string:: trim('a')",
        "if(true, 1)",
        "if(true, 1, 2,)",
        "int::parse('2147483648')",
        "version::parse('1')",
        "version::get-major('1.2')",
        "string::replace('a', '', 'b')",
        "string::pad-left('a', 3, '')",
        "framework::get-version('a', 'b')",
        f"{UNKNOWN} == 'true'",
        f"{UNKNOWN} or (",
    ],
)
def test_invalid(expression):
    assert expand(f"${{{expression}}}") == "!invalid-expression"


def test_the_leftmost_problem_wins():
    assert expand("${nothing} ${1 +}") == "!undefined-property"
    assert expand("${1 +} ${nothing}") == "!invalid-expression"
    assert expand("${no::such(nothing)}") == "!undefined-property"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (f"{UNKNOWN} and false", "False"),
        (f"{UNKNOWN} or true", "True"),
        (f"{UNKNOWN} and nothing", "?"),
        (f"if({UNKNOWN}, 'a', 'a')", "a"),
        (f"if({UNKNOWN}, 'a', nothing)", "?"),
        ("platform::is-unix()", "?"),
        ("task::exists('csc')", "?"),
        ("datetime::get-year(datetime::now()) > 2000", "?"),
        ("datetime::parse('3 March 2024')", "?"),
        ("operating-system::get-platform(environment::get-operating-system()) == 'Unix'", "?"),
    ],
)
def test_unknown(expression, expected):
    assert expand(f"${{{expression}}}") == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("path::combine('a', 'b')", "a\\b"),
        ("path::combine('a', 'D:\\b')", "D:\\b"),
        ("path::get-directory-name('C:/a/b')", "C:\\a"),
        ("path::get-file-name('a\\b/c.txt')", "c.txt"),
        ("path::get-full-path('a/b')", "C:\\project\\a\\b"),
        ("file::exists('DEFAULT.build')", "True"),
        ("file::exists('//server/share/a')", "?"),
    ],
)
def test_paths_on_windows(expression, expected):
    assert expand(f"${{{expression}}}", "windows") == expected


def test_every_implemented_function_is_in_the_catalog():
    assert {*functions.PURE, *functions.ON_PATHS} <= set(catalog.function_names())


PIECES = [
    *"${}()',+-*/%<>.: ",
    "${",
    "::",
    "==",
    "and",
    "or",
    "not",
    "if(",
    "n",
    "1",
    "2.5",
    "true",
    "'a'",
    "string::trim(",
]
SAMPLES = {
    "string": st.sampled_from(["''", "'a/b.c'", "'1.2'", "'-5'", "'2024-02-30'", "'99999999.00:00'", "' '", "n"]),
    "int": st.sampled_from(["0", "-1", "2", "2147483647"]),
    "long": st.sampled_from(["0", "9223372036854775807"]),
    "double": st.sampled_from(["0.5", "double::parse('NaN')", "double::parse('1e308')", "double::parse('-Infinity')"]),
    "datetime": st.sampled_from(["'0001-01-01'", "'9999-12-31 23:59:59.9999999'", "datetime::now()"]),
    "timespan": st.sampled_from(["timespan::from-ticks(-9223372036854775807)", "timespan::parse('1')"]),
    "version": st.just("version::parse('1.2.3')"),
}
ANY_SAMPLE = st.one_of(*SAMPLES.values())


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_parses_within_its_bounds_and_evaluates(tail):
    text = "${" + tail
    position = 0
    for expression in parser.expressions(text):
        assert position <= expression.start < expression.end <= len(text)
        assert all(expression.start <= node.start <= node.end <= len(text) for node in parser.walk(expression.root))
        position = expression.end
    is_flawed = any(expression.flaw for expression in parser.expressions(text))
    assert expand(text).startswith("!") or not is_flawed


@given(st.data())
def test_any_call_gives_a_value_or_a_build_error(data):
    function = catalog.function(data.draw(st.sampled_from(catalog.function_names())))
    arguments = ", ".join(data.draw(SAMPLES.get(each.type, ANY_SAMPLE)) for each in function.parameters)
    rest = data.draw(st.just("") | st.tuples(st.sampled_from([*"+-*/%<", "=="]), ANY_SAMPLE).map(" ".join))
    result = expand(f"${{{function.name}({arguments}) {rest}}}")
    assert not result.startswith("!") or result in ("!invalid-expression", "!undefined-property", "!limit")

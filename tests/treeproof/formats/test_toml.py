import pytest

from treeproof.formats.toml import TomlError, read_toml


def test_a_byte_order_mark_is_ignored():
    assert read_toml("\ufeffformat = 1\r\n[heads]\r\n") == {"format": 1, "heads": {}}


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("a = 1\nb = word\n", "Invalid value", 2),
        ("a = 1\nb =", "Invalid value (at end of document)", None),
        pytest.param("a = " + "1" * 5000, "A number has too many digits", None, id="digits"),
    ],
)
def test_a_fault_has_its_cause_and_its_line(text, cause, line):
    with pytest.raises(TomlError) as raised:
        read_toml(text)
    assert (raised.value.cause, raised.value.line) == (cause, line)


def test_the_message_has_the_column_too():
    with pytest.raises(TomlError, match=r"^Invalid value \(at line 2, column 5\)$"):
        read_toml("a = 1\nb = word\n")


def test_deep_nesting_is_a_fault_and_no_crash():
    with pytest.raises(TomlError):
        read_toml("a = " + "[" * 10_000)

import pytest

from logger.errors import InputError
from logger.textfile import EncodingError, decode, read_bytes

TEXT = "Süd;Länge;Maß;cm²;„Zoë“ ø 35\nP1\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_usual_encodings_and_line_ends_give_the_same_text(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding), "file") == TEXT


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Łódź", "cp1250"),
        ("Dvořák", "cp1250"),
        ("Länge", "cp850"),
        ("Höhe", "cp850"),
        ("Süd", "cp850"),
        ("Süd", "mac_roman"),
        ("Свая", "cp1251"),
    ],
)
def test_another_code_page_is_never_guessed(word, encoding):
    data = f"pile\n{word}\n".encode(encoding)
    with pytest.raises(InputError, match="file, line 2: cannot tell the text's encoding"):
        decode(data, "file")
    assert decode(data, "file", encoding) == f"pile\n{word}\n"


@pytest.mark.parametrize("name", ["Brière-1", "Peña-2", "Tromsø-3", "Næstved", "São", "Ålesund"])
def test_western_names_are_read_as_windows_1252(name):
    assert decode(f"pile\n{name}\n".encode("cp1252"), "file") == f"pile\n{name}\n"


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Forêt", "cp1252"),
        ("Gdańsk", "cp1250"),
        ("Příbram", "cp1250"),
        ("Kovač", "cp1250"),
        ("Petrović", "cp1250"),
        ("Süd", "cp850"),
    ],
)
def test_each_encoding_is_offered_with_the_word_that_it_gives(word, encoding):
    data = f"pile\n{word}\n".encode(encoding)
    with pytest.raises(EncodingError) as refusal:
        decode(data, "file", option="--encoding")
    assert f'--encoding {encoding} ("{word}")' in str(refusal.value)
    for offered, reading in refusal.value.readings.items():
        assert decode(data, "file", offered) == f"pile\n{reading}\n"


@pytest.mark.parametrize("encoding", ["no-such", "hex", "idna"])
def test_a_name_that_is_no_text_encoding_is_refused(encoding):
    with pytest.raises(InputError, match="encoding"):
        decode(b"xn--\xfc", "file", encoding)


def test_a_missing_or_large_file_gets_a_message(tmp_path):
    path = tmp_path / "file"
    with pytest.raises(InputError, match="cannot be read"):
        read_bytes(path, 10)
    path.write_bytes(b"x" * 11)
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(path, 10)

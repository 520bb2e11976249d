import pytest

from reldsl.tables import table_from


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('id,name\n1,"Müller, Sample"\n', "utf-8"),
        ("id;name\r\n1;Müller, Sample\r\n", "cp1252"),
        ("id;name\r\n1;Müller, Sample\r\n", "utf-8-sig"),
        ("id\tname\r\n1\tMüller, Sample\r\n", "utf-16"),
        ("sep=|\nid|name\n1|Müller, Sample\n", "utf-8"),
    ],
)
def test_a_table_is_written_back_as_it_was_saved(text, encoding):
    table = table_from(text.encode(encoding), "class.csv")
    cells = [row.cells for row in table.rows]
    assert cells == [("id", "name"), ("1", "Müller, Sample")]
    assert table.saved_alike(cells) == text.encode(encoding)


def test_rows_know_their_lines_past_blanks_and_line_breaks_in_cells():
    table = table_from(b'sep=,\n\na,"two\nlines"\n,,\n b ,c', "notes.csv")
    assert [(row.line, row.cells) for row in table.rows] == [(3, ("a", "two\nlines")), (6, ("b", "c"))]
    assert table.rows[0].cell(5) == ""


def test_a_character_outside_the_code_page_is_not_lost():
    table = table_from("é,1\n".encode("cp1252"), "class.csv")
    assert table_from(table.saved_alike([["λ", "1"]]), "again.csv").rows[0].cells == ("λ", "1")

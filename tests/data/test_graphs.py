"""Edge lists, DIMACS files and matrices, whose numbers are read as any table's are."""

import unicodedata

import pytest

from submod_gui.data import Catalogue, read_table, read_text
from submod_gui.data.problems.graph import is_edge_list, nodes_of
from submod_gui.data.problems.square import is_labelled_square, read_square
from submod_gui.errors import InputError
from tests.data.making import note_with

DIMACS = "c a path, and a node with no edge\np edge 4 4\ne 1 2\ne 2 1\ne 3 2\ne 2 3\n"


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("from;to;weight\nA;B;1.200\nB;C;2,5\nC;A;950,5", [1200, 2.5, 950.5]),
        ('from,to,weight\nA,B,"1,200"\nB,C,2.5\nC,A,3e2', [1200, 2.5, 300]),
        ("from,to,distance\nA,B,2 km\nB,C,500 m\nC,A,1.5 km", [2, 0.5, 1.5]),
    ],
)
def test_weights_are_the_numbers_that_a_catalogue_reads(text, weights):
    table = read_text(text)
    assert nodes_of(table).edges.values.tolist() == weights
    assert Catalogue(table).numbers(table.names[2]).tolist() == weights


def test_a_blank_weight_is_noted_and_a_word_refused():
    graph = nodes_of(read_text("from,to,weight\nA,B,4\nB,C,\nC,A,n/a"))
    assert graph.edges.values.tolist() == [4, 1, 1]
    assert "from 'B' to 'C'" in note_with(graph, "blank in 2 rows").text
    with pytest.raises(InputError, match="a weight is 'heavy'"):
        nodes_of(read_text("from,to,weight\nA,B,4\nB,C,heavy\nC,A,2"))


@pytest.mark.parametrize(
    "header", ["from,to,weight,remarks\n", "source,target,km,why\n", "u,v,w,Kommentti\n", ""]
)
def test_a_column_of_remarks_hides_no_graph(header):
    table = read_text(f"{header}A,B,4,old road\nB,C,2,\nC,A,7,shut in winter\nA,D,1,")
    assert is_edge_list(table)
    assert nodes_of(table).edges.values.tolist() == [4, 2, 7, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Name,From,To,Cost\nCoast,A,B,4\nHills,B,C,2\nLakes,C,A,7",
        "From,To,Airline,Meal,Cost\nA,B,Owl,yes,4\nB,C,Elk,no,2\nC,A,Owl,no,7",
        "Heat,Heat,8.3,Crime\nUp,Up,8.2,Comedy\nAmelie,Le Fabuleux,8.1,Comedy",
    ],
)
def test_items_that_have_two_ends_stay_items(text):
    assert not is_edge_list(read_text(text))


def test_unicode_forms_of_one_name_are_one_node():
    split = unicodedata.normalize("NFD", "Zoë")
    graph = nodes_of(read_text(f"from,to\nZoë,Al\nBo,{split}"))
    assert (graph.cell("Node", 0), graph.cell("Degree", 0)) == ("Zoë", "2")
    assert graph.size == 3
    square = read_text(f"Name,Zoë,Al,Bo\n{split},0,1,2\nAl,1,0,3\nBo,2,3,0")
    assert is_labelled_square(square)


def test_a_matrix_has_one_decimal_mark():
    square = read_square(read_text(";A;B;C\nA;0;1.200;2,5\nB;1.200;0;7\nC;3,5;7;0"), 3)
    assert square.values.tolist() == [[0, 1200, 2.5], [1200, 0, 7], [3.5, 7, 0]]


def test_numbered_nodes_are_named_by_their_numbers():
    assert [*Catalogue(nodes_of(read_text("from,to\n7,3\n3,12"))).titles] == ["3", "7", "12"]


def test_a_dimacs_file_is_its_nodes(tmp_path):
    (path := tmp_path / "path.col").write_text(DIMACS)
    graph = read_table(path)
    assert [*Catalogue(graph).titles] == ["1", "2", "3", "4"]
    assert graph.edges.ends.tolist() == [[0, 1], [2, 1]]
    assert note_with(graph, "2 edges listed in both directions")
    assert read_table(path, graph.reading).fingerprint == graph.fingerprint
    assert read_text("p sp 2 2\na 1 2 5\na 2 1 5\n").edges.values.tolist() == [5, 5]
    with pytest.raises(InputError, match=r"Line 7 .* from 1 to 4"):
        read_text(DIMACS + "e 1 5\n")

"""Which of the user's own zone names a model carries."""
from ocrd_arabline.commands.train.zones import with_roles, zone_names
from tests.review.pages import line, page, region


def test_a_role_takes_the_name_that_most_of_its_lines_have():
    truth = page(region("paragraph", line("a", 1), line("b", 2), structure="Matn"),
                 region("paragraph", line("c", 3), structure="Sharh"),
                 region("paragraph", line("d", 4), line("e", 5), line("f", 6), structure="verse"),
                 region("heading", line("g", 7), line("h", 8)), region("heading", line("i", 9), structure="Basmala"))
    assert zone_names([truth]) == ({"paragraph": "Matn"}, ["Basmala", "Sharh"])


def test_a_name_without_a_role_gets_the_one_that_the_model_sees_there():
    truth = page(region("", line("a", 1), structure="Matn"), region("", line("b", 8), structure="Hamish"))
    found = page(region("paragraph", line("x", 1)), region("footnote", line("y", 8)))
    assert zone_names(with_roles([truth], lambda index: found)) == ({"paragraph": "Matn", "footnote": "Hamish"}, [])

"""Made-up names. Which are one name is by the scripts' own rules of spelling."""

import pytest
from django.urls import reverse

from accounts.namesakes import company_key, same_person


@pytest.mark.parametrize(
    ("name", "other", "is_same"),
    [
        ("किरण पटेल", "करण पाटिल", False),
        ("மணி", "மீணா", False),
        ("किरण पटेल", "पटेल, किरण", True),
        ("مُحَمَّد علي", "محمد علي", True),
        ("Nguyễn Văn An", "Nguyen Van An", True),
    ],
)
def test_vowel_signs_are_spelling_and_accents_are_not(name, other, is_same):
    assert same_person(name, other) == is_same
    assert (company_key(name) == company_key(other)) == (is_same and "," not in other)


def test_initials_that_look_like_a_legal_form_tell_companies_apart():
    assert company_key("AB Inspections") != company_key("AG Inspections")
    assert company_key("AB Inspections") == company_key("A.B. Inspections Ltd")


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("Fleet S A", "Fleet"),
        ("Fleet A/S", "Fleet"),
        ("Fleet S. R. L.", "Fleet Ltd"),
        ("Holm & Berg", "Holm and Berg"),
        ("Søren Łoś", "Soren Los"),
    ],
)
def test_other_spellings_of_one_company(name, other):
    assert company_key(name) == company_key(other) != company_key(f"{other} B")


def test_the_operators_page_makes_no_namesake(cast, client_of):
    typed = {"company_name": "Fleet S.A.", "name": "Made Up", "username": "made-up"}
    answer = client_of(cast.admin).post(reverse("accounts:companies"), typed)
    assert "Another company here has that name." in answer.text

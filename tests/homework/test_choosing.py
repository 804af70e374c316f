from course.homework import Sheet
from course.homework.choosing import chosen_numbers


def test_an_exercise_is_chosen_by_its_title_whatever_the_accents():
    sheet = Sheet("mine", "Mine")
    sheet.exercise("El Niño")(lambda draw: None)
    assert chosen_numbers(sheet, "el nino") == [1]

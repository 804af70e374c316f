"""A teacher's own sheet, worth 1, 2, 4 and 3 points."""

from course.homework import Number, Question, Sheet, Words

sheet = Sheet("quiz", "Quiz")


@sheet.exercise("Double")
def double(draw):
    a = draw.integer(10, 10_000)
    answer = Number("2a", 2 * a, points=1, relative=0)
    return Question("Double <<a>>.", given={"a": a}, answers={"doubled": answer})


@sheet.exercise("Seven")
def seven(draw):
    return Question("What is 3 + 4?", answers={"seven": Number("3 + 4", 7, points=2)})


@sheet.exercise("Nine")
def nine(draw):
    return Question("What is 4 + 5?", answers={"nine": Number("4 + 5", 9, points=4)})


@sheet.exercise("Why")
def why(draw):
    return Question("Why is 7 odd?", answers={"why": Words("it", "Odd plus even.", points=3)})

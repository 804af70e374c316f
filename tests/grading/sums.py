"""A teacher's own sheet, small enough that the tests know each score at a glance.

The exercises are worth 1, 2, 4 and 8 points, so a score tells which of them were right.
"""

from course.homework import Function, Mistake, Number, Question, Sheet

sheet = Sheet("sums", "Sums")

HALVED = Mistake("a half for a double", "Multiply.")


@sheet.exercise("Double")
def double(draw):
    a = draw.integer(10, 10_000)
    answer = Number("2a", 2 * a, {HALVED: a / 2}, points=1, relative=0)
    return Question("Double <<a>>.", given={"a": a}, answers={"doubled": answer})


@sheet.exercise("Seven")
def seven(draw):
    return Question("What is 3 + 4?", answers={"seven": Number("3 + 4", 7, points=2)})


@sheet.exercise("Square")
def square(draw):
    def trials(draw):
        return {"a small number": (draw.integer(3, 9),), "a large one": (draw.integer(10, 99),)}

    answer = Function("its square", lambda x: x * x, trials=trials, points=4)
    return Question("Write square(x).", answers={"square": answer})


@sheet.exercise("Nine")
def nine(draw):
    return Question("What is 4 + 5?", answers={"nine": Number("4 + 5", 9, points=8)})

"""How a table of distances fits a study, worked out before anything is solved."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from engine.errors import ProblemError
from geo.errors import InputError
from geo.layers import Kind, Matrix, ReadOptions
from geo.layers.headers import split_unit
from geo.layers.matrices.files import MatrixReading
from geo.layers.matrices.matching import Matching
from geo.layers.matrices.no_way import NoWay, filler_notes
from geo.progress import Progress, quietly
from study.id_columns import with_id_column
from study.prepared import check
from study.study import Study

Part = Literal["travel", "access"]  # the study's field that holds the table


@dataclass(frozen=True)
class Answers:
    """What the user has said of a table, and of the layers that it must know."""

    part: Part = "travel"
    path: Path | None = None  # None for the table that the study has
    options: ReadOptions = field(default_factory=ReadOptions)
    ids: dict[Kind, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Review:
    matrix: Matrix | None  # None where the file cannot be read yet
    problem: InputError | ProblemError | None = None
    notes: tuple[str, ...] = ()
    reading: MatrixReading | None = None


def review(study: Study, answers: Answers, progress: Progress = quietly) -> Review:
    reading = MatrixReading(answers.path, answers.options) if answers.path else None
    matrix = None
    notes: tuple[str, ...] = ()
    try:
        matrix = (
            reading.matrix(progress) if reading else _amended(getattr(study, answers.part), answers.options)
        )
        notes = (*matrix.notes, *filler_notes(matrix))
        study = with_answers(study, answers, matrix)
        if study.customers and study.sites:
            notes = Matching(matrix, *study.layers()).access().notes
            check(study)
    except (InputError, ProblemError) as problem:
        return Review(matrix, problem, notes, reading)
    return Review(matrix, None, notes, reading)


def with_answers(study: Study, answers: Answers, matrix: Matrix) -> Study:
    for kind, header in answers.ids.items():
        study = with_id_column(study, kind, header)
    if answers.part == "access":
        return replace(study, access=matrix)
    return replace(study, travel=matrix, access=None if answers.path else study.access)


def _amended(matrix: Matrix, options: ReadOptions) -> Matrix:
    """What can be said of a table without its file."""
    if options == ReadOptions():
        return matrix
    units = {role: split_unit(text)[1] for role, text in options.columns.items()}
    if units:
        length, time = (units.get(role, matrix.unit(role)) for role in ("distance", "duration"))
        matrix = replace(matrix.in_units(length, time if matrix.has_both else ""), checked=True)
    return replace(
        NoWay(options.no_way).applied(matrix), rows=matrix.rows if options.rows is None else options.rows
    )

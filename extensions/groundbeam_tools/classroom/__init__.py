"""Coursework: a variant for every student, and its marking.

The commands start in `make`, `grade` and `export`. They share the record in `course`.

- Reading a class list: `roster`, which uses `header_row` and `columns`.
- Drawing the variants and packing them: `masters` and `handouts`.
- Finding each student's work: `archives`, `owners`, `submissions` and `attempts`.
- Marking it: `marker`, which runs it with `answers` and gives points with `scoring`.
- Inside a student's kernel: `student_kernel`, `marking`, `failed_imports` and
  `error_carried_forward`.
- Reporting: `gradebook`, `feedback`, and `review`, which uses `copying`.
"""

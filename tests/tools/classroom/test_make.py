import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import groundbeam as gb
from groundbeam.mechanics import half_plane, shear
from groundbeam.mechanics import section as rc
from groundbeam.mechanics.materials import strength
from groundbeam.papers import possibility_design, shear_capacity
from groundbeam_tools.classroom.make import make
from scratch import rows, saved
from students import read_people


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    roster = saved(folder / "list.csv", "\n".join(f"Student {chr(1040 + i)}{i}" for i in range(30)))
    return make(roster, folder / "course", seed=1)[0]


@pytest.mark.parametrize(
    "text",
    [
        "Иванов Иван\nПетрова Анна\n",
        "ФИО\n  Иванов   Иван \n\nПетрова Анна\n",
        "Список группы\n№;Фамилия;Имя\n1;Иванов;Иван\n2;Петрова;Анна\n",
        "1\tИванов Иван\n2\tПетрова Анна\n",
    ],
)
def test_a_list_as_a_lecturer_has_it(here, text):
    names = [person.name for person in read_people(saved("list.csv", text, "cp1251"))]
    assert names == ["Иванов Иван", "Петрова Анна"]


def test_a_row_with_no_letters_is_no_student(here):
    with pytest.raises(gb.InputError, match=r"row 3.*needs a name"):
        read_people(saved("list.csv", "name\nAnn\n---\n"))


def test_answers_differ_by_more_than_the_tolerance(course):
    for student, classmate in combinations(course.students, 2):
        for name, variant in student.variants.items():
            for mine, theirs in zip(variant.key, classmate.variants[name].key, strict=True):
                if mine.get("varies"):
                    assert mine["value"] != pytest.approx(theirs["value"], mine["tolerance"], 0)


def test_student_copies_have_self_checks_and_no_answers(course):
    paths = list((course.folder / "release" / course.students[0].id).iterdir())
    assert len(paths) == 5
    for path in paths:
        text = path.read_text("utf-8")
        secrets = ["SOLUTION", "HIDDEN", "marking.report", "def draw", "def sensible", "execute_r"]
        assert [secret for secret in secrets if secret in text] == []
        assert text.count("# Self-check") == 5 <= text.count("raise NotImplementedError")
        assert sum(entry["points"] for entry in course.students[0].variants[path.stem].key) == 20


def sample_of_variants(course, assignment):
    """The parameters and answers of five students, by name."""
    for student in course.students[:5]:
        variant = student.variants[assignment]
        yield variant.parameters | {entry["name"]: entry["value"] for entry in variant.key}


def modulus_mpa(values):
    concrete = gb.concrete(values["concrete"])
    return concrete.modulus_mpa(concrete.cube_mpa.mean)


def stiffness_knm2(values):
    return 850 * modulus_mpa(values) * values["width_m"] * values["height_m"] ** 3 / 12


def test_the_first_solution_agrees_with_the_library(course):
    for values in sample_of_variants(course, "01_shear_capacity"):
        area_mm2, spacing_m = values["stirrup_area_mm2"], values["stirrup_spacing_m"]
        height_m = values["depth_m"] + 0.05
        section = gb.Section(values["width_m"], height_m, 0.05, 0, 0, area_mm2, spacing_m)
        tensile = strength(gb.concrete(values["concrete"]).normative_tensile_mpa, 1.3)
        steel = gb.rebar(values["stirrups"]).yield_mpa
        exact = shear_capacity.exact_distribution(section, tensile, steel, values["shear_kn"])[1]
        assert values["exact_probability"] == pytest.approx(exact, rel=1e-3, abs=0)
        linearised = shear_capacity.linearised_kn(section, tensile, steel)
        assert values["std_kn"] == pytest.approx(linearised.std)
        crack = shear.critical_projection_m(section, tensile.mean, steel.mean) / values["depth_m"]
        assert values["spacing_for_crack_m"] == pytest.approx(spacing_m * (2 / crack) ** 2)


def test_the_second_solution_agrees_with_the_library(course):
    for values in sample_of_variants(course, "02_shear_failure"):
        soil = gb.typical_soil(values["soil"]).pasternak(values["contact_width_m"])
        loads = gb.row_of_forces(5, values["spacing_m"], values["force_kn"])
        beam = gb.Beam(soil=soil, loads=loads, stiffness_knm2=stiffness_knm2(values))
        response = gb.response(beam, [0, 2 * values["spacing_m"] - 1e-9])
        assert 1e3 * response.w_m.mean[0] == pytest.approx(values["middle_w_mm"])
        assert response.M_knm.mean[0] == pytest.approx(values["middle_moment_knm"])
        assert response.Q_kn.mean[1] == pytest.approx(values["last_shear_kn"])


def test_the_third_solution_agrees_with_the_library(course):
    sizes = ("width_m", "height_m", "bar_offset_m", "bottom_steel_mm2", "top_steel_mm2")
    for values in sample_of_variants(course, "03_stiffness_and_cracking"):
        section = gb.Section(*[values[size] for size in sizes], 0, 1)
        tensile_mpa = gb.concrete(values["concrete"]).tensile_mpa.mean
        moment_knm = rc.cracking_moment_knm(section, modulus_mpa(values), tensile_mpa)
        assert values["cracking_knm"] == pytest.approx(moment_knm)


def test_the_fourth_solution_agrees_with_the_library(course):
    for values in sample_of_variants(course, "04_half_plane"):
        soil = gb.HalfPlane(
            values["modulus_mpa"],
            values["growth_per_m"],
            values["poisson"],
            contact_width_m=values["least_width_m"],
        )
        loads = [gb.Force(0, values["force_kn"])]
        w_m = half_plane.effects(soil, stiffness_knm2(values), loads, [0]).w_m
        assert 1e3 * w_m == pytest.approx(values["limit_mm"], rel=1e-4)


def test_the_fifth_solution_agrees_with_the_library(course):
    for values in sample_of_variants(course, "05_possibility_design"):
        load, force, steel = (
            possibility_design.from_measurements(values[name], values["cut_level"])
            for name in ("uniform_loads_kn_m", "forces_kn", "yield_strengths_mpa")
        )
        moment = load * (values["span_m"] ** 2 / 8) + force * (values["span_m"] / 4)
        required_cm3 = possibility_design.required_modulus_cm3(moment, steel, 0.01)
        assert np.isclose(values["modulus_cm3"], required_cm3)


def test_a_latecomer_changes_nobody_and_a_seed_repeats(cli):
    def release(folder):
        paths = Path(folder).glob("release/*/*")
        return {path.relative_to(folder): path.read_bytes() for path in paths}

    saved("list.csv", "Иванов Иван\nИванов Иван\n=cmd|../../x\n")
    for folder, seed in (("a", 5), ("b", 5), ("c", 6)):
        cli("class", "make", "list.csv", "--out", folder, "--seed", seed)
    before = release("a")
    work = saved("a/submitted/ivanov-ivan/01_shear_capacity.ipynb", "mine")
    assert before == release("b") != release("c")
    assert {path.parts[1] for path in before} == {"ivanov-ivan", "ivanov-ivan-2", "cmd-x"}
    saved("list.csv", "Абрамов Олег\nИванов Иван\n=cmd|../../x\nИванов Иван\n")
    assert "4 students, 1 of them new" in cli("class", "make", "list.csv", "--out", "a").out
    assert before.items() < release("a").items() and work.read_text() == "mine"
    assert "'=cmd|../../x" in {row["name"] for row in rows("a/key.csv")}
    assert "seed 5" in cli("class", "make", "list.csv", "--out", "a", "--seed", 6, status=2).err


def test_namesakes_are_told_apart_by_their_numbers(cli):
    for text in ("Li Na,71\nLi Na,52", "Li Na,90\nLi Na,52\nLi Na,71"):
        cli("class", "make", saved("list.csv", f"name,id\n{text}"), "--out", "c")
    students = json.loads(Path("c/course.json").read_bytes())["students"]
    assert {student["number"]: student["id"] for student in students} == {
        "71": "li-na",
        "52": "li-na-2",
        "90": "li-na-3",
    }

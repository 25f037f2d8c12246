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
from groundbeam_tools.classroom.roster import read_roster
from scratch import rows, saved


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
    names = [person.name for person in read_roster(saved("list.csv", text, "cp1251"))]
    assert names == ["Иванов Иван", "Петрова Анна"]


def test_a_row_with_no_letters_is_no_student(here):
    with pytest.raises(gb.InputError, match=r"row 3.*needs a name"):
        read_roster(saved("list.csv", "name\nAnn\n---\n"))


def test_answers_differ_by_more_than_the_tolerance(course):
    for a, b in combinations(course.students, 2):
        for name, variant in a.variants.items():
            for mine, theirs in zip(variant.key, b.variants[name].key, strict=True):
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


def test_the_solutions_agree_with_the_library(course):
    for student in course.students[:5]:
        one, two, three, four, five = (
            v.parameters | {e["name"]: e["value"] for e in v.key} for v in student.variants.values()
        )
        steel = one["stirrup_area_mm2"], one["stirrup_spacing_m"]
        laws = (
            gb.Section(one["width_m"], one["depth_m"] + 0.05, 0.05, 0, 0, *steel),
            strength(gb.concrete(one["concrete"]).normative_tensile_mpa, 1.3),
            gb.rebar(one["stirrups"]).yield_mpa,
        )
        exact = shear_capacity.exact_distribution(*laws, one["shear_kn"])[1]
        assert one["exact_probability"] == pytest.approx(exact, rel=1e-3, abs=0)
        assert one["std_kn"] == pytest.approx(shear_capacity.linearised_kn(*laws).std)
        crack = shear.critical_projection_m(laws[0], laws[1].mean, laws[2].mean) / one["depth_m"]
        assert one["spacing_for_crack_m"] == pytest.approx(steel[1] * (2 / crack) ** 2)

        def modulus(given):
            mix = gb.concrete(given["concrete"])
            return mix.modulus_mpa(mix.cube_mpa.mean)

        def stiffness(given):
            return 850 * modulus(given) * given["width_m"] * given["height_m"] ** 3 / 12

        soil = gb.typical_soil(two["soil"]).pasternak(two["contact_width_m"])
        loads = gb.row_of_forces(5, two["spacing_m"], two["force_kn"])
        beam = gb.Beam(soil=soil, loads=loads, stiffness_knm2=stiffness(two))
        found = gb.response(beam, [0, 2 * two["spacing_m"] - 1e-9])
        assert [1e3 * found.w_m.mean[0], found.M_knm.mean[0], found.Q_kn.mean[1]] == pytest.approx(
            [two["middle_w_mm"], two["middle_moment_knm"], two["last_shear_kn"]]
        )

        sizes = ("width_m", "height_m", "bar_offset_m", "bottom_steel_mm2", "top_steel_mm2")
        section, mix = gb.Section(*map(three.get, sizes), 0, 1), gb.concrete(three["concrete"])
        moment = rc.cracking_moment_knm(section, modulus(three), mix.tensile_mpa.mean)
        assert three["cracking_knm"] == pytest.approx(moment)

        ground = gb.HalfPlane(*map(four.get, ("modulus_mpa", "growth_per_m", "poisson")), 1)
        ground = gb.HalfPlane(**vars(ground) | {"contact_width_m": four["least_width_m"]})
        w = half_plane.effects(ground, stiffness(four), [gb.Force(0, four["force_kn"])], [0]).w_m
        assert 1e3 * w == pytest.approx(four["limit_mm"], rel=1e-4)

        names = ("uniform_loads_kn_m", "forces_kn", "yield_strengths_mpa")
        q, f, y = (possibility_design.from_measurements(five[k], five["cut_level"]) for k in names)
        moment = q * (five["span_m"] ** 2 / 8) + f * (five["span_m"] / 4)
        assert np.isclose(
            five["modulus_cm3"], possibility_design.required_modulus_cm3(moment, y, 0.01)
        )


def test_a_latecomer_changes_nobody_and_a_seed_repeats(cli):
    def release(folder):
        return {p.relative_to(folder): p.read_bytes() for p in Path(folder).glob("release/*/*")}

    saved("list.csv", "Иванов Иван\nИванов Иван\n=cmd|../../x\n")
    for folder, seed in (("a", 5), ("b", 5), ("c", 6)):
        cli("class", "make", "list.csv", "--out", folder, "--seed", seed)
    before, work = release("a"), saved("a/submitted/ivanov-ivan/01_shear_capacity.ipynb", "mine")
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
    assert {s["number"]: s["id"] for s in students} == {
        "71": "li-na",
        "52": "li-na-2",
        "90": "li-na-3",
    }

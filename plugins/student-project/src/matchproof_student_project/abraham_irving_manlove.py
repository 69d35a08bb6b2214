"""The two algorithms of Abraham, Irving and Manlove. Each takes O(m) time for m acceptable pairs.

SPA-student: a free student applies to the next project on their list. A project that is then over
its capacity rejects its worst student; failing that, a lecturer who is over theirs does. The paper
deletes all worse pairs as soon as either is full. Here they go at the next rejection, by moving a
cutoff, which gives the same matching.

SPA-lecturer: a lecturer with room takes the first student on their list who would move to one of
their projects with room, and offers the one that the student likes best. Each lecturer goes down
their queue once. A pair passed over because its project was full is offered when a place there is
given up, and each place is filled again before the next offer, so no other pair can be ahead of it.
"""

from typing import Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Lists, Names, Side, TieBreak, break_ties
from matchproof_student_project.allocation import Allocation
from matchproof_student_project.links import Links, grouped, link
from matchproof_student_project.model import StudentProjects


@attrs.frozen
class Options:
    """The options of `student-project`."""

    optimal: Literal["left", "right"] = mp.option(
        "left", "Who does best: the students (left) or the lecturers (right)."
    )
    ties: TieBreak = mp.option(
        "single-lottery",
        "One draw for all ties, one for each tie, tickets that anyone can work out, or as listed.",
    )


def solve(instance: StudentProjects, options: Options, run: mp.Run) -> mp.Answer:
    """Break the ties, and let the favoured side propose."""
    links = instance.links
    if "ties" in instance.traits and options.ties != "order":
        wishes = _drawn(instance.students, instance.projects.names, options.ties, run)
        replies = _drawn(instance.lecturers, instance.students.names, options.ties, run)
        limits = links.project_capacity, links.lecturer_capacity
        links = link(wishes, replies, links.offered_by, *limits)
    held = (_students_apply if options.optimal == "left" else _lecturers_offer)(links)
    allocation = Allocation(instance, links.student[held], links.project[held])
    return mp.Answer(allocation, claims_made(instance, options))


def claims_made(instance: StudentProjects, options: Options) -> list[str]:
    """Name what the answer is. With ties, no allocation need be best for a whole side."""
    return ["stable"] if "ties" in instance.traits else ["stable", f"{options.optimal}-optimal"]


def _drawn(agents: mp.Agents, others: Names, rule: TieBreak, run: mp.Run) -> Lists:
    """Return a role's lists with their ties broken."""
    if not agents.stated.has_ties:
        return agents.stated
    # A lottery takes two linked sides, so those listed are given lists of who lists them.
    lists, entries = agents.stated, np.arange(len(agents.stated.choice), dtype=np.int32)
    start, back = grouped(entries, lists.choice, len(others))
    mirror, listers = np.empty_like(back), Lists.strict(start, lists.owner[back])
    mirror[back] = entries
    side = Side(
        agents.names, lists, agents.capacity, agents.minimum, lists, mirror, lists.rank, others
    )
    none = np.zeros(len(others), np.int32)
    listed = Side(others, listers, none, none, listers, back, listers.rank, agents.names)
    return break_ties(side, listed, rule, run)[0].lists


@mp.kernel
def _students_apply(links: Links) -> Ints:
    """Return the pairs held at the end."""
    start, project_of, place_of, queue = links.start, links.project, links.place, links.queue
    project_room, lecturer_room = links.project_capacity.copy(), links.lecturer_capacity.copy()
    # Pairs go by their places in the queues, where one lecturer's are together in memory.
    held, applicants = np.zeros(len(queue), np.bool_), place_of[links.applicants]
    lecturer_cutoff, applicants_end = links.queue_start[1:].copy(), links.applicant_start[1:].copy()
    project_cutoff = lecturer_cutoff[links.offered_by]
    for newcomer in range(len(start) - 1):
        pair, end = start[newcomer], start[newcomer + 1]
        while pair < end:
            project, place = project_of[pair], place_of[pair]
            lecturer = links.offered_by[project]
            pair += 1
            if place >= min(project_cutoff[project], lecturer_cutoff[lecturer]):
                continue
            held[place] = True
            if project_room[project] == 0:
                at = applicants_end[project] - 1
                while not held[applicants[at]]:
                    at -= 1
                worst = applicants[at]
                applicants_end[project], project_cutoff[project] = at, worst
            elif lecturer_room[lecturer] == 0:
                worst = lecturer_cutoff[lecturer] - 1
                while not held[worst]:
                    worst -= 1
                lecturer_cutoff[lecturer] = worst
                project_room[project] -= 1
                project_room[project_of[queue[worst]]] += 1
            else:
                project_room[project] -= 1
                lecturer_room[lecturer] -= 1
                break
            held[worst] = False
            pair, end = queue[worst] + 1, start[links.student[queue[worst]] + 1]
    placed: Ints = queue[held]
    return placed


@mp.kernel
def _lecturers_offer(links: Links) -> Ints:
    """Return the pairs held at the end."""
    own = links.start[1:].copy()  # Each student's pair. They would move to any before it.
    project_room = links.project_capacity.copy()
    next_place, next_applicant = links.queue_start[:-1].copy(), links.applicant_start[:-1].copy()
    for opener in range(len(next_place)):
        longest = links.queue_start[opener + 1] - links.queue_start[opener]
        for _ in range(min(links.lecturer_capacity[opener], longest)):
            # One vacancy is passed from lecturer to deserted lecturer until it is settled.
            lecturer, pair = opener, -1
            while True:
                while pair < 0 and next_place[lecturer] < links.queue_start[lecturer + 1]:
                    pair = links.queue[next_place[lecturer]]
                    next_place[lecturer] += 1
                    if pair >= own[links.student[pair]] or project_room[links.project[pair]] == 0:
                        pair = -1
                if pair < 0:
                    break
                student = links.student[pair]
                given_up, own[student] = own[student], pair
                project_room[links.project[pair]] -= 1
                if given_up == links.start[student + 1]:
                    break
                project = links.project[given_up]
                project_room[project] += 1
                lecturer, pair = links.offered_by[project], -1
                while pair < 0 and next_applicant[project] < links.applicant_start[project + 1]:
                    passed = links.applicants[next_applicant[project]]
                    if links.place[passed] >= next_place[lecturer]:
                        break
                    next_applicant[project] += 1
                    if passed < own[links.student[passed]]:
                        pair = passed
    placed: Ints = own[own < links.start[1:]]
    return placed

"""PROFILE.DAT: the nodes, with their initial state, material and roots."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .lines import Lines, Row
from .selector import Selector


@dataclass
class Profile:
    """The nodes are listed from the bottom up, as our cells are."""

    nodes: list[Row]
    solutes: int
    observed: list[float]

    def __getitem__(self, name: str) -> Array:
        return np.array([node[name] for node in self.nodes])

    def edges(self) -> Array:
        """A node owns half of each interval beside it."""
        x = self["x"]
        return np.r_[x[0], (x[:-1] + x[1:]) / 2, x[-1]]


def read_profile(lines: Lines, selector: Selector) -> Profile:
    materials = len(selector.materials)
    for _ in range(lines.count("the_number_of_fixed_points", labels=0)):
        lines.text("the nodes")
    sizes = lines.row("NumNP# its_second_number# NS#", labels=0)
    lines.place.require(sizes["NumNP"] >= 2, "NumNP must be 2 or more")
    lines.place.require(0 <= sizes["NS"] < 1000, "NS must be a number of solutes")
    nodes: list[Row] = []
    for number in range(1, sizes["NumNP"] + 1):
        node = lines.row("node# x h Mat# Lay# Beta Axz Bxz Dxz", labels=0)
        if selector.is_unsatchem:  # there these columns number the solutions
            node.update(Axz=1.0, Bxz=1.0, Dxz=1.0)
        require = node.place.require
        require(node["node"] == number, f"node {number} is due here, not node {node['node']}")
        require(not nodes or node["x"] < nodes[-1]["x"], "x must fall from node to node")
        require(1 <= node["Mat"] <= materials, f"SELECTOR.IN has no material {node['Mat']}")
        require(min(node["Axz"], node["Bxz"], node["Dxz"]) > 0, "Axz, Bxz and Dxz must be positive")
        nodes.append(node)
    count = lines.count("the_number_of_observation_nodes", labels=0)
    observed = lines.numbers("a node to observe#", count, labels=0)
    for number in observed:
        lines.place.require(1 <= number <= len(nodes), f"there is no node {number} to observe")
    return Profile(nodes[::-1], sizes["NS"], [nodes[number - 1]["x"] for number in observed])

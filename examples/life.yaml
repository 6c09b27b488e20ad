syndevs: 1
description: >-
  Conway's Game of Life on a torus, as Cell-DEVS. A cell tells its neighbours
  only of changes, and sleeps until one of them has news.
tick: 1 ms
clock: 100 kHz
top: life

components:
  cell:
    params:  {seeded: false, generation: 1 ms}
    inputs:  {nw: -1..1, n: -1..1, ne: -1..1, w: -1..1, e: -1..1, sw: -1..1, s: -1..1, se: -1..1}
    outputs: {change: {type: -1..1, description: 1 at a birth and -1 at a death.}}
    vars:    {alive: bool, around: {type: u4, description: The neighbours that live.}}
    # An input without an event reads as 0.
    external: {set: {around: around + nw + n + ne + w + e + sw + s + se}, to: stirred}
    states:
      start:
        after: 0
        internal:
          - {when: seeded, emit: {change: 1}, set: {alive: true}, to: stirred}
          - {to: asleep}
      stirred:
        after: generation
        internal:
          - {when: not alive and around == 3, emit: {change: 1}, set: {alive: true}, to: asleep}
          - {when: alive and around != 2 and around != 3, emit: {change: -1}, set: {alive: false}, to: asleep}
          - {to: asleep}
      asleep:

  pixel:
    description: Follows one cell, and appends its bit to a picture that passes by.
    inputs:  {change: -1..1, picture: u64}
    outputs: {longer: u64}
    vars:    {lit: u1}
    states:
      watching:
        external:
          - {on: picture, emit: {longer: picture << 1 | u1(lit + change)}, set: {lit: lit + change}}
          - {set: {lit: lit + change}}

  life:
    description: Pictures are the corner of 8 by 8 cells, with a byte for each row. The size is at least 8.
    params:  {size: 8, pattern: 0x40_20_E0_00_00_00_00_00}  # a glider
    inputs:  {look: event}
    outputs: {picture: u64}
    instances:
      cells:
        of: cell
        for: {x: 0..size - 1, y: 0..size - 1}
        params:
          seeded: x < 8 and y < 8 and pattern[63 - 8 * y - x]
      camera: {of: pixel, for: {i: 0..63}}
    couplings:
      - for: {x: 0..size - 1, y: 0..size - 1}
        from: cells[x][y].change
        to:
          - cells[(x + 1) % size][(y + 1) % size].nw
          - cells[x][(y + 1) % size].n
          - cells[(x + size - 1) % size][(y + 1) % size].ne
          - cells[(x + 1) % size][y].w
          - cells[(x + size - 1) % size][y].e
          - cells[(x + 1) % size][(y + size - 1) % size].sw
          - cells[x][(y + size - 1) % size].s
          - cells[(x + size - 1) % size][(y + size - 1) % size].se
      - {for: {i: 0..63}, from: "cells[i % 8][i / 8].change", to: "camera[i].change"}
      - {from: look, to: "camera[0].picture", map: 0}
      - {for: {i: 0..62}, from: "camera[i].longer", to: "camera[i + 1].picture"}
      - camera[63].longer -> picture

scenarios:
  glider:
    description: Moves one cell down and right in 4 generations, and is back after 32.
    until: 32 ms
    inputs: {0: look, 4 ms: look, 32 ms: look}
    expect:
      0:     {picture: 0x40_20_E0_00_00_00_00_00}
      4 ms:  {picture: 0x00_20_10_70_00_00_00_00}
      32 ms: {picture: 0x40_20_E0_00_00_00_00_00}

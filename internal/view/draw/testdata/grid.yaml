tick: 1 ns
top: grid
components:
  cell:
    inputs:  {west: u8, north: u8}
    outputs: {sum: u8}
    states:
      idle: {external: {emit: {sum: west + north}}}
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states:
      idle: {external: {emit: {y: x}}}
  pair:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {first: echo, second: echo}
    couplings:
      - x -> first.x
      - first.y -> second.x
      - {from: second.y, to: y, delay: 5 ns, depth: 2}
  grid:
    params:  {side: 4}
    inputs:  {seed: u8}
    outputs: {result: u8}
    instances:
      cell: {of: cell, for: {x: 0..side - 1, y: 0..side - 1}}
      tail: pair
      ring: echo
    couplings:
      - {from: seed, to: "cell[0][0].west", map: value + 1}
      - {for: {x: 1..side - 1, y: 0..side - 1}, from: "cell[x - 1][y].sum", to: "cell[x][y].west", delay: 1}
      - {for: {x: 0..side - 1, y: 0..side - 1}, when: y > 0, from: "cell[x][y - 1].sum", to: "cell[x][y].north", delay: 1}
      - {from: "cell[side - 1][side - 1].sum", to: tail.x}
      - {from: ring.y, to: ring.x, delay: 1}
      - tail.y -> result

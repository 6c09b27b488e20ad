description: A map in hardware leads to a port of the software to which nothing listens.
tick: 1 us
clock: 100 MHz
top: system
components:
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states: {s: {external: {emit: {y: x}}}}
  box:
    inputs:  {x: u8, spare: u8}   # nothing inside listens to spare
    outputs: {y: u8}
    instances: {e: echo}
    couplings: [x -> e.x, e.y -> y]
  system:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {b: {of: box, target: software}}
    couplings:
      - x -> b.x
      - {from: x, to: b.spare, map: value + 1}
      - {from: b.y, to: y, delay: 5, depth: 5}
scenarios:
  one: {until: 8, inputs: {1: {x: 3}}, expect: {6: {y: 3}}}

description: A value that goes into software and comes back, for the tests of the bus.
tick: 1 us
top: axi
components:
  echo:
    inputs:  {x: u64}
    outputs: {y: u64}
    states:
      ready:
        external: {emit: {y: x}}
  axi:
    inputs:  {x: u64}
    outputs: {y: u64}
    instances:
      soft: {of: echo, target: software}
    couplings:
      - x -> soft.x
      - {from: soft.y, to: y, delay: 100, depth: 2}

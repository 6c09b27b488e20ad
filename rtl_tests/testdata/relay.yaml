description: One map that carries events in a different microstep at each of its places.
tick: 1 us
top: relay
components:
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states:
      ready:
        external: {emit: {y: x}}
  relay:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances:
      stage: {of: echo, for: {i: 0..2}}
    couplings:
      - x -> stage[0].x
      - {for: {i: 0..1}, from: "stage[i].y", to: "stage[i + 1].x", map: value + 1}
      - stage[2].y -> y
scenarios:
  once: {until: 2, inputs: {1: {x: 7}}, expect: {1: {y: 9}}}

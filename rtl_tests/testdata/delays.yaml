description: Each form of a delay, with and without data.
tick: 1 us
components:
  delays:
    inputs:  {x: s40, go: event}
    outputs: {one: s40, shifted: s41, counted: bool, ringed: s40, pulse: event, late: event, queued: event}
    couplings:
      - {from: x, to: one, delay: 1}
      - {from: x, to: shifted, delay: 3, depth: 3}
      - {from: x, to: counted, map: value < 0, delay: 2}
      - {from: x, to: ringed, delay: 32, depth: 5}
      - {from: go, to: pulse, delay: 4, depth: 2}
      - {from: go, to: late, delay: 2}
      - {from: go, to: queued, delay: 100, depth: 3}
    instances: {}
scenarios:
  ring_wraps:
    until: 260
    inputs:
      0:   {x: -1, go}
      2:   {x: 2, go}
      4:   {x: -0x80_0000_0000, go}
      6:   {x: 4}
      8:   {x: 5}
      32:  {x: 6}
      34:  {x: 7}
      100: {x: 8, go}
      150: go
  ring_overflows:
    until: 50
    inputs: {0: {x: 1}, 2: {x: 2}, 4: {x: 3}, 6: {x: 4}, 8: {x: 5}, 31: {x: 6}}

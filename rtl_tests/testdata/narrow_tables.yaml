description: Tables of narrow elements that together are a wide constant, read whole and in part.
tick: 1 us
components:
  narrow_tables:
    inputs:  {i: u6}
    outputs: {flag: bool, bit: u1, pair: u2, part: bool, twice: u2, half: u20}
    vars:
      flags:
        type: bool
        size: 40
        init: [true, true, false, true, false, false, false, false, true, true, false, true, false, false, true, false, false, true, true, false, true, true, true, true, false, true, false, true, true, false, false, true, false, true, true, false, false, true, false, true]
      bits:
        type: u1
        size: 40
        init: [0, 1, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 0, 1, 1, 1, 0, 1, 0, 1, 1, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1]
      pairs:
        type: u2
        size: 20
        init: [2, 0, 3, 1, 1, 3, 0, 3, 2, 1, 3, 3, 2, 3, 2, 0, 2, 3, 0, 1]
      two:
        type: u40
        size: 2
        init: [0x2da2a7ae1f, 0x958cfe5cd1]
    states:
      ready:
        external:
          emit:
            flag: flags[i % 40]
            bit: bits[i % 40]
            pair: pairs[i % 20]
            part: pairs[i % 20][1]
            twice: pairs[pairs[i % 20]]
            half: two[i & 1]
scenarios:
  some: {until: 3, inputs: {0: {i: 0}, 1: {i: 39}, 2: {i: 17}}}

description: Variables that are read in the cycle that gave them a constant, which GHDL then folds.
tick: 1 us
top: constants
components:
  folded:
    inputs:  {x: s64}
    outputs: {y: s64}
    vars:    {n: s8}
    states:
      ready:
        after: 1
        internal: {set: {n: -77}}
        external:
          emit:
            y: n * 0x1_0000_0001 - (x if n < -3 else n) + n * x - n
          set: {n: x}
  tables:
    inputs:  {x: s64}
    outputs: {y: s64}
    vars:
      wide:  {type: s64, size: 3, init: [-1, 0x1_0000_0000, 77]}
      flags: {type: bool, size: 3, init: [true, false, true]}
      ram:   {type: s40, size: 3, init: -5}
      a:     {type: u40, init: 1}
      b:     {type: u40, init: 0xFF_0000_0000}
    let:
      slot: u64(a) % 3
    states:
      ready:
        external:
          emit:
            y: wide[u8(x) % 3] + ram[slot] + u1(flags[u4(x) % 3]) + b
          set:
            a: b + 1
            b: a + x
            ram[u8(ram[0]) % 3]: ram[1] + x
            ram[slot]: ram[2] - 1
  constants:
    inputs:  {x: s64}
    outputs: {y: s64, z: s64}
    instances: {first: folded, second: tables}
    couplings:
      - x -> first.x, second.x
      - first.y -> y
      - second.y -> z
scenarios:
  some:
    until: 9
    inputs: {0: {x: 5}, 1: {x: -9}, 2: {x: 0x7FFF_FFFF_FFFF_FFFF}, 4: {x: 1}, 5: {x: 2}}

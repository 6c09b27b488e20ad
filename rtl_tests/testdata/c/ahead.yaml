description: Lets and long expressions, which C works out even where the model would not.
tick: 1 us
components:
  ahead:
    inputs:  {x: s32, d: s8}
    outputs: {crc: u8, quotient: s64, entry: u8, least: s64, long: s64, half: u32}
    vars:
      n:     s32
      by:    s8
      table: {type: u8, size: 3, init: [7, 8, 9]}
    let:
      share: n / by
      found: table[by]
      c0: u8(n)
      c1: u8(c0 << 1 ^ 7 if c0[7] else c0 << 1)
      c2: u8(c1 << 1 ^ 7 if c1[7] else c1 << 1)
      c3: u8(c2 << 1 ^ 7 if c2[7] else c2 << 1)
      c4: u8(c3 << 1 ^ 7 if c3[7] else c3 << 1)
    states:
      ready:
        external:
          emit:
            crc: c4
            half: u16(x | n)
            quotient: share if by != 0 else 0
            entry: found if by >= 0 and by < 3 else 0
            least: min(x / d, abs(x % d) << u6(d) & 0xFFFF) if d != 0 else 0
            long: >-
              x / d + x / d * 2 + x / d * 3 + x / d * 4 + x / d * 5 + x / d * 6 + x / d * 7 + x / d * 8 + x % d + n
              if d != 0 else n
          set: {n: x, by: d}
scenarios:
  edges:
    until: 9
    inputs: {0: {x: 5, d: 0}, 1: {x: -0x8000_0000, d: -1}, 2: {x: 9, d: 2}, 3: {x: 1, d: 100}, 4: {d: 3}, 5: {x: 200}}
